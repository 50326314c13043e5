import { setTimeout } from 'node:timers/promises'
import { cooperative, Semaphore } from 'polyfx/std'
import { cancelled, completed, failed, gate, nextTurn } from '../../../../test/support/harness'
import { onEachInstance } from '../../../../test/support/instances'
import { named } from '../coordination/support'

onEachInstance('cooperative', ({ F, make, lower }) => {
  /** Cancels a Promise that runs under a lock, and lets it go on with `finish` only some turns later. */
  async function cancelling(finish: (signal: AbortSignal) => unknown) {
    const reported: unknown[] = []
    const G = make({ reportError: (error) => reported.push(error) })
    const lock = await G.runPromise(lower(Semaphore.make(F, 1)))
    const [mayFinish, controller] = [gate(), new AbortController()]
    const work = cooperative(F, async ({ signal }) => (await mayFinish.opened, finish(signal)))
    const outcome = G.runOutcome(lower(lock.withPermit(work)), controller)
    await nextTurn()
    controller.abort()
    await nextTurn()
    expect(await G.runPromise(lower(lock.available))).toBe(0)
    mayFinish.open()
    return [await outcome, ...reported]
  }

  test.each([
    ['its reason', (signal: AbortSignal) => signal.throwIfAborted()],
    ["Node's AbortError", (signal: AbortSignal) => setTimeout(1000, 0, { signal })],
    ['an error that it caused', ({ reason }: AbortSignal) => Promise.reject(new Error('stopped', { cause: reason }))],
  ])('waits for the Promise, which accepts the cancel with %s', async (_, finish) => {
    expect(await cancelling(finish)).toEqual([cancelled])
  })

  test('keeps a value that arrives anyway, and hides no failure', async () => {
    expect(await cancelling((signal) => signal.aborted)).toEqual([completed(true)])
    expect(await cancelling(() => Promise.reject('disk full'))).toEqual([failed('disk full')])
  })

  test('with no cancel is like effect', async () => {
    const run = (start: () => unknown) => make().runOutcome(lower(cooperative(F, start as never)))
    const ownAbort = new DOMException('of another signal', 'AbortError')
    expect(await run(async () => 1)).toEqual(completed(1))
    expect(await run(() => Promise.reject(ownAbort))).toEqual(failed(ownAbort))
    expect(await run(() => JSON.parse('{'))).toEqual(failed(named('SyntaxError', /JSON/)))
    expect(await run(Promise.resolve() as never)).toEqual(
      failed(named('TypeError', /^cooperative: expected a function/)),
    )
  })
})
