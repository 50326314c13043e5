import { Outcome } from 'polyfx'
import { Deferred, Resource, Scope, ScopeClosedError } from 'polyfx/std'
import { cancelEverywhere, explore, runVirtual, simulate } from 'polyfx/testkit'
import { collectUntil, gate } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { useRealClock } from '../../../../test/support/scheduler-clock'
import { ledger } from './ledger'

onEachInterpreter('Scope', (make) => {
  it('reports a failure that nobody has joined while it is open and the fiber is kept, and only once', async () => {
    useRealClock()
    const [errors, reported] = [[] as unknown[], gate()]
    // On microtasks, so that no timer can fire between a failure and its join.
    const F = make({ schedule: queueMicrotask, reportError: (error) => (errors.push(error), reported.open()) })
    const program = Scope.make(F).use((scope) =>
      F.fx(function* ($) {
        const joined = yield* $(scope.fork(F.throwError('joined')))
        yield* $(F.tupled(F.cede, joined.outcome))
        const kept = yield* $(scope.fork(F.throwError('died')))
        yield* $(F.effect(() => reported.opened))
        return yield* $(kept.outcome)
      }),
    )
    expect([await F.runPromise(program), errors]).toEqual([Outcome.failed('died'), ['died']])
  })

  it('lets a fiber outlive the one that forked it', async () => {
    const result = await runVirtual(make, (F) =>
      Scope.make(F).use((scope) =>
        F.fx(function* ($) {
          const done = yield* $(Deferred.make<typeof F.URI, string>(F))
          const work = F.followedBy(F.sleep(50), done.complete('saved'))
          yield* $(F.timeoutTo(F.followedBy(scope.fork(work), F.never), 10, F.unit))
          return yield* $(done.get)
        }),
      ),
    )
    expect(result).toBe('saved')
  })

  it('cancels its fibers all at once when it closes, and waits for their finalizers', async () => {
    const run = await simulate(make, (F) => {
      const slowToStop = (ms: number) => F.onCancel(F.never, F.sleep(ms))
      const forked = Scope.make(F).use((scope) => F.traverse([30, 10, 20], (ms) => scope.fork(slowToStop(ms))))
      return F.chain(forked, (fibers) => F.tupled(F.monotonic, ...fibers.map((fiber) => fiber.outcome)))
    })
    const { cancelled } = Outcome
    expect(run).toMatchObject({ outcome: Outcome.completed([30, cancelled, cancelled, cancelled]), pendingTimers: 0 })
  })

  it('refuses a fork once closed, even one built before, and starts nothing', async () => {
    const F = make()
    const start = jest.fn()
    const { scope, built } = await F.runPromise(
      Scope.make(F).use((scope) => F.of({ scope, built: scope.fork(F.later(start)) })),
    )
    await expect(F.runPromise(built)).rejects.toBeInstanceOf(ScopeClosedError)
    await expect(F.runPromise(scope.fork(F.later(start)))).rejects.toMatchObject({
      name: 'ScopeClosedError',
      stack: expect.stringContaining('scope.test.ts'),
    })
    expect(start).not.toHaveBeenCalled()
  })

  it('swallows no failure: each is joined or reported, and stops no other fiber', async () => {
    const run = await simulate(make, (F) =>
      Scope.make(F).use((scope) =>
        F.fx(function* ($) {
          yield* $(scope.fork(F.throwError('ignored')))
          yield* $(scope.fork(F.onCancel(F.never, F.throwError('finalizer'))))
          yield* $(scope.fork(F.uncancellable(() => F.followedBy(F.sleep(99), F.throwError('while closing')))))
          const joined = yield* $(scope.fork(F.throwError('joined')))
          const healthy = yield* $(scope.fork(F.as(F.sleep(5), 'fine')))
          return yield* $(F.tupled(healthy.join, F.handleError(joined.join, String)))
        }),
      ),
    )
    expect(run.outcome).toEqual(Outcome.completed(['fine', 'joined']))
    expect([...run.reported].sort()).toEqual(['finalizer', 'ignored', 'while closing'])
  })

  it('never fails a fiber that is forking into it as it closes', async () => {
    const left = await explore(make, (F) => {
      let running = 0
      const child = F.bracket(
        F.later(() => running++),
        () => F.never,
        () => F.later(() => running--),
      )
      const scoped = Scope.make(F).use((scope) => {
        const acceptor = F.forever(scope.fork(child))
        return F.traverse([1, 2, 3], () => F.followedBy(scope.fork(acceptor), F.cede))
      })
      return F.map(scoped, () => running)
    })
    expect(new Set(left)).toEqual(new Set([0]))
  })

  it('leaves nothing running, wherever it is cancelled', async () => {
    const points = await cancelEverywhere(make, (F) => {
      const { resource, balanced } = ledger(F)
      const work = (name: string) => resource(name, { acquireMs: 1, releaseMs: 2 }).use(() => F.never)
      const program = Scope.make(F).use((scope) =>
        F.followedBy(
          F.traverse('abc', (name) => scope.fork(work(name))),
          F.sleep(5),
        ),
      )
      return { program, invariant: balanced }
    })
    expect(points).toBeGreaterThan(10)
  })

  it('closes with 100,000 fibers', async () => {
    const F = make()
    let stopped = 0
    const waiting = F.onCancel(
      F.never,
      F.later(() => stopped++),
    )
    await F.runPromise(Scope.make(F).use((scope) => F.traverse(Array(100_000), () => scope.fork(waiting))))
    expect(stopped).toBe(100_000)
  })

  it('lets go of a fiber that has finished', async () => {
    const F = make()
    await using scope = await Resource.open(F, Scope.make(F))
    const result = F.later(() => ({}))
    const weak = await F.runPromise(F.chain(scope.value.fork(result), ({ join }) => F.map(join, (a) => new WeakRef(a))))
    await collectUntil(() => !weak.deref())
    expect(weak.deref()).toBeUndefined()
  })

  it('names misuse', async () => {
    const program = runVirtual(make, (F) => Scope.make(F).use((scope) => scope.fork(Promise.resolve() as never)))
    await expect(program).rejects.toThrow(/^Scope.fork: expected an effect/)
    expect(() => Scope.make(undefined as never)).toThrow(/^Scope.make: expected an instance of Concurrent/)
  })
})
