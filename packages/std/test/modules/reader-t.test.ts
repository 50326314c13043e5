import { type Concurrent, type Kind, Outcome } from 'polyfx'
import { Queue, readerT, Resource, Scope } from 'polyfx/std'
import { cancelEverywhere, explore, runVirtual, simulate } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { ledger } from '../resource/ledger'

const over = readerT<number>()
type Counter = ReturnType<typeof over<AnyF>>
type Reading<A> = Kind<Counter['URI'], A>

onEachInterpreter('readerT', (make) => {
  const provided = <A>(program: (R: Counter) => Reading<A>, env = 1) =>
    runVirtual(make, (F) => over(F).provide(program(over(F)), env))

  it('gives one program each environment that it is provided', async () => {
    const result = await runVirtual(make, (F) => {
      const R = over(F)
      const program = R.chain(R.lift(F.of(10)), (n) => R.map(R.ask, (env) => n + env))
      return F.parTraverse([1, 2], (env) => R.provide(program, env))
    })
    expect(result).toEqual([11, 12])
  })

  it('keeps a local environment to its effect, also after a failure', async () => {
    const result = await provided((R) => {
      const doubled = <A>(fa: Reading<A>) => R.local(fa, (n) => n * 2)
      const recovered = R.handleErrorWith(doubled(R.throwError('no')), () => R.ask)
      return R.tupled(doubled(doubled(R.ask)), R.ask, recovered)
    })
    expect(result).toEqual([4, 1, 1])
  })

  it('calls the function of local only when run, and makes a failure of its throw', async () => {
    const F = make()
    const R = over(F)
    const narrow = jest.fn((): number => {
      throw 'boom'
    })
    const program = R.provide(R.handleError(R.local(R.ask, narrow), String), 1)
    expect(narrow).not.toHaveBeenCalled()
    expect(await F.runPromise(program)).toBe('boom')
  })

  it('gives forks, branches and finalizers the environment of the place that made them', async () => {
    const result = await provided((R) =>
      R.fx(function* ($) {
        const seen: number[] = []
        const watched = R.onCancel(
          R.never,
          R.map(R.ask, (env) => seen.push(env)),
        )
        const [reading, waiting] = yield* $(R.local(R.tupled(R.fork(R.ask), R.fork(watched)), () => 2))
        yield* $(waiting.cancel)
        const branches = R.parTupled(R.race(R.never, R.ask), R.timeout(R.ask, 5), R.flatten(R.memoize(R.ask)))
        return [yield* $(reading.join), seen, yield* $(R.local(branches, () => 3))]
      }),
    )
    expect(result).toEqual([2, [2], [3, 3, 3]])
  })

  it('stacks on itself', async () => {
    const result = await provided((R) => {
      const Inner = readerT<string>()(R)
      return Inner.provide(Inner.parTupled(Inner.ask, Inner.lift(R.ask)), 'inner')
    })
    expect(result).toEqual(['inner', 1])
  })

  it.each<[string, (R: Counter, fa: Reading<number>) => Reading<number>]>([
    ['chain to the left', (R, fa) => R.chain(fa, R.of)],
    ['chain to the right', (R, fa) => R.chain(R.unit, () => fa)],
    ['map', (R, fa) => R.map(fa, (n) => n)],
    ['handleErrorWith', (R, fa) => R.handleErrorWith(fa, R.throwError)],
    ['local', (R, fa) => R.local(fa, (n) => n)],
    ['onCancel', (R, fa) => R.onCancel(fa, R.unit)],
    ['uncancellable', (R, fa) => R.uncancellable((poll) => poll(fa))],
  ])('is stack safe through 30,000 of %s', async (_, wrap) => {
    const F = make()
    const R = over(F)
    let program = R.ask
    for (let i = 0; i < 30_000; i++) program = wrap(R, program)
    expect(await F.runPromise(R.provide(program, 7))).toBe(7)
  })

  it('adds no cancel point: a fiber cancelled before it starts still runs its finalizer', async () => {
    const cancelAtOnce = <G>(G: Concurrent<G>, wrap: (fa: Kind<G, unknown>) => Kind<G, unknown>) => {
      const { events, note } = ledger(G)
      const fiber = G.fork(wrap(G.map(G.onCancel(G.never, note('finalized')), String)))
      return G.chain(fiber, ({ cancel }) => G.as(cancel, events))
    }
    expect(await provided((R) => cancelAtOnce(R, (fa) => R.local(fa, Math.abs)))).toEqual(['finalized'])
    const through = runVirtual(make, (F) => cancelAtOnce(F, (fa) => over(F).provide(over(F).lift(fa), 1)))
    expect(await through).toEqual(['finalized'])
  })

  it('loses no item to a timeout, in any ordering', async () => {
    const totals = await explore(make, (F) => {
      const R = over(F)
      const program = R.chain(Queue.unbounded<Counter['URI'], number>(R), (queue) => {
        const taking = R.timeoutTo(R.local(queue.take, Math.abs), 10, R.of(0))
        const racing = R.parTupled(taking, R.followedBy(R.sleep(10), queue.offer(1)))
        return R.chain(racing, ([taken]) => R.map(queue.size, (left) => taken + left))
      })
      return R.provide(program, 1)
    })
    expect(new Set(totals)).toEqual(new Set([1]))
  })

  it('releases Resources and closes Scopes, wherever it is cancelled', async () => {
    const points = await cancelEverywhere(make, (F) => {
      const R = over(F)
      const { resource, balanced } = ledger(R)
      const program = Resource.parTupled(R, resource('a', { releaseMs: 1 }), Scope.make(R)).use(([, scope]) =>
        R.followedBy(scope.fork(resource('b').use(() => R.never)), R.sleep(1)),
      )
      return { program: R.provide(program, 1), invariant: balanced }
    })
    expect(points).toBeGreaterThan(10)
  })

  it('respects a mask around provide, and reports to the runtime that runs it', async () => {
    const masked = await simulate(
      make,
      (F) => {
        const R = over(make())
        return F.uncancellable(() => R.provide(R.followedBy(R.sleep(10), R.reportError('late')), 1))
      },
      { cancelAt: 1 },
    )
    expect(masked).toMatchObject({ outcome: Outcome.completed(undefined), elapsed: 10, reported: ['late'] })
  })

  it('names misuse', async () => {
    const F = make()
    await expect(provided((R) => R.chain(R.ask, F.of as never))).rejects.toThrow(/^chain: .*effect of polyfx\/ReaderT/)
    await expect(provided((R) => R.lift(R.ask as never))).rejects.toThrow(/^lift: expected an effect/)
    await expect(provided((R) => R.local(R.ask, 1 as never))).rejects.toThrow(/^local: expected a function/)
    await expect(provided(() => F.unit as never)).rejects.toThrow(/^provide: expected an effect of polyfx\/ReaderT/)
    await expect(F.runPromise(over(F).ask as never)).rejects.toThrow(/got an effect of polyfx\/ReaderT/)
    expect(() => (readerT as (F: unknown) => unknown)(F)).toThrow('readerT<Env>()(F)')
    expect(() => over({} as never)).toThrow(/^readerT: expected an instance of Monad/)
  })
})
