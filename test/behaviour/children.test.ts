import { makeConcurrent, Outcome, type Supervisor } from 'polyfx'
import { Scope } from 'polyfx/std'
import { collectUntil, completed, failed, type Fx, harness } from '../support/harness'
import { type AnyF, onEachInterpreter } from '../support/interpreters'

onEachInterpreter('the children of an instance', (make) => {
  const { F, after, failAfter, run } = harness(make)

  /** `F` over a supervisor whose children answer a cancel at once, and take the failure 'quit' for a cancel. */
  const { URI, of, chain, throwError, handleErrorWith, uncancellable, onCancel } = F
  const hasty = (host: Supervisor<AnyF>): Supervisor<AnyF> => ({
    runtime: host.runtime,
    onEnd: (listener) => host.onEnd(listener),
    spawn(fa, onExit) {
      let over = false
      const resume: typeof onExit.resume = (outcome) => {
        if (over) return
        over = true
        onExit.resume(outcome._tag === 'Failed' && outcome.error === 'quit' ? Outcome.cancelled : outcome)
      }
      const child = host.spawn(fa, { resume })
      return { cancel: () => (child.cancel(), resume(Outcome.cancelled)) }
    },
  })
  const G = makeConcurrent<AnyF>({
    ...{ URI, of, chain, throwError, handleErrorWith, uncancellable, onCancel },
    wait: (register) => F.wait((waiter, host) => register(waiter, hasty(host))),
  })

  const parents: Record<string, Fx<unknown>> = {
    parTupled: G.parTupled(F.never, F.never, F.never),
    race: G.race(F.never, F.never),
    racePair: G.racePair(F.never, F.never),
    timeout: G.timeout(F.never, 100),
    memoize: G.flatten(G.memoize(F.never)),
    fork: G.bracket(
      G.fork(F.never),
      () => F.never,
      (fiber) => fiber.cancel,
    ),
    Scope: Scope.make(G).use(({ fork }) => F.tupled(fork(F.never), fork(F.never), F.never)),
  }

  it.each(Object.keys(parents))('may answer the cancel of %s at once', async (name) => {
    expect((await run(F.timeoutTo(parents[name]!, 5, F.of('ended')))).outcome).toEqual(completed('ended'))
  })

  it('that answer at once do not hide the failure, the winner or the timeout that stopped them', async () => {
    expect((await run(G.parTupled(F.never, failAfter(1, 'boom'), F.never))).outcome).toEqual(failed('boom'))
    expect((await run(G.race(F.never, after(1, 'won'), F.never))).outcome).toEqual(completed('won'))
    expect((await run(G.timeoutTo(F.never, 1, F.of('late')))).outcome).toEqual(completed('late'))
  })

  it('that cancel themselves fail a pool, which gives no result with a hole', async () => {
    const { outcome } = await run(G.parTupled(after(5, 'a'), failAfter(1, 'quit')))
    expect(outcome).toMatchObject(failed({ name: 'CancelledError' }))
  })

  it('that cancel themselves fail the users of memoize, and the next use starts again', async () => {
    let runs = 0
    const source = F.defer(() => (++runs === 1 ? F.throwError('quit') : F.of(runs)))
    const { outcome } = await run(F.chain(G.memoize(source), (memo) => F.tupled(F.attempt(memo), memo)))
    expect(outcome).toMatchObject(completed([{ left: { name: 'CancelledError' } }, 2]))
  })

  it.each(['Completed', 'Failed'])('are let go by memoize once it has a result: %s', async (ending) => {
    let held!: WeakRef<object>
    const source = () => {
      const rows = [1, 2, 3]
      held = new WeakRef(rows)
      return F.later(() => {
        if (ending === 'Failed') throw new Error(`${rows.length} rows`)
      })
    }
    const memo = await F.runPromise(F.memoize(source()))
    await F.runOutcome(memo)
    await collectUntil(() => !held.deref())
    expect(held.deref()).toBeUndefined()
    expect((await F.runOutcome(memo))._tag).toBe(ending)
  })
})
