import * as E from 'fp-ts/Either'
import { type Callback, CancelledError, Outcome } from 'polyfx'
import { makeVirtualRuntime } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx, gate, harness, raise } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

onEachInterpreter('cancellation', (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)
  const masked = <A>(fa: Fx<A>) => F.uncancellable(() => fa)

  it('is seen by no handler', async () => {
    const handled = F.attempt(F.redeemWith(F.onError(F.handleErrorWith(F.never, note), note), note, note))
    expect((await run(handled, { cancelAt: 1 })).outcome).toEqual(cancelled)
    expect(log).toEqual([])
  })

  it('takes effect before the next chain continuation', async () => {
    const result = await run(
      F.chain(masked(slowNote(10, 'masked')), () => raise('ran')),
      { cancelAt: 5 },
    )
    expect(result).toMatchObject({ outcome: cancelled, elapsed: 10 })
    expect(log).toEqual(['masked'])
  })

  it('lets a fiber with no step left complete, or fail', async () => {
    expect(
      (
        await run(
          F.map(masked(after(10, 1)), (n) => n + 1),
          { cancelAt: 5 },
        )
      ).outcome,
    ).toEqual(completed(2))
    expect((await run(masked(failAfter(10, 'e')), { cancelAt: 5 })).outcome).toEqual(failed('e'))
    expect((await run(F.attempt(masked(failAfter(10, 'e'))), { cancelAt: 5 })).outcome).toEqual(completed(E.left('e')))
  })

  it('keeps a handler from starting more work', async () => {
    const program = F.handleErrorWith(masked(failAfter(10, 'e')), () => masked(note('recovering')))
    expect((await run(program, { cancelAt: 5 })).outcome).toEqual(cancelled)
    expect(log).toEqual([])
  })

  it.each(['async', 'asyncF', 'cancellable', 'cancellableF'] as const)(
    'leaves %s its result once the callback has fired, and only then',
    async (name) => {
      for (const firesFirst of [true, false]) {
        const runtime = makeVirtualRuntime()
        let fire!: Callback<number>
        const keep = (cb: Callback<number>) => (
          (fire = cb),
          name === 'cancellableF' ? F.of(note('stop')) : note('stop')
        )
        const controller = new AbortController()
        const outcome = make(runtime).runOutcome(F[name](keep as never), controller)
        await runtime.advance(0)
        log.length = 0
        if (firesFirst) fire(E.right(1))
        controller.abort()
        fire(E.left('late'))
        await runtime.advance(0)
        expect(await outcome).toEqual(firesFirst ? completed(1) : cancelled)
        expect(log).toEqual(!firesFirst && name.startsWith('cancellable') ? ['stop'] : [])
      }
    },
  )

  it('reaches only what poll wraps', async () => {
    const program = F.uncancellable((poll) =>
      F.tupled(slowNote(10, 'before'), F.onCancel(poll(slowNote(10, 'polled')), note('stopped')), note('after')),
    )
    expect(await run(program, { cancelAt: 5 })).toMatchObject({ outcome: cancelled, elapsed: 10 })
    expect(log).toEqual(['before', 'stopped'])
  })

  it('needs the poll of every mask, innermost outside', async () => {
    const nested = (f: (outer: (fa: Fx<1>) => Fx<1>, inner: (fa: Fx<1>) => Fx<1>, fa: Fx<1>) => Fx<1>) =>
      run(
        F.uncancellable((outer) => F.uncancellable((inner) => f(outer, inner, after(10, 1)))),
        { cancelAt: 5 },
      )
    expect((await nested((outer, _, fa) => outer(fa))).outcome).toEqual(completed(1))
    expect((await nested((_, inner, fa) => inner(fa))).outcome).toEqual(completed(1))
    expect((await nested((outer, inner, fa) => inner(outer(fa)))).outcome).toEqual(cancelled)
  })

  it('is not let in by a poll that has leaked from its mask', async () => {
    const program = F.chain(F.uncancellable(F.of), (poll) => masked(poll(after(10, 1))))
    expect((await run(program, { cancelAt: 5 })).outcome).toEqual(completed(1))
  })

  it('reaches a fiber forked under a mask', async () => {
    const program = masked(F.chain(F.fork(F.never), (fiber) => F.followedBy(fiber.cancel, fiber.outcome)))
    expect((await run(program)).outcome).toEqual(completed(cancelled))
  })

  it('runs the finalizer of a fiber that had not started, and none of its work', async () => {
    const fiber = F.fork(F.guarantee(note('work'), note('finalizer')))
    await run(F.chain(fiber, ({ cancel }) => cancel))
    expect(log).toEqual(['finalizer'])
  })

  it('can come from within the program itself', async () => {
    for (const step of [F.later, F.async, (abort: () => void) => F.effect(() => new Promise(abort))]) {
      const controller = new AbortController()
      const program = F.followedBy(
        step(() => controller.abort()),
        note('after'),
      )
      expect(await F.runOutcome(program, controller)).toEqual(cancelled)
    }
    expect(log).toEqual([])
  })

  it('returns to every caller only when the finalizers have finished', async () => {
    const program = F.fx(function* ($) {
      const fiber = yield* $(F.fork(F.onCancel(F.never, slowNote(10, 'finalized'))))
      const cancelAt = (ms: number) => F.followedBy(F.sleep(ms), F.followedBy(fiber.cancel, F.monotonic))
      return yield* $(F.parTupled(cancelAt(1), cancelAt(5), cancelAt(20)))
    })
    expect((await run(program)).outcome).toEqual(completed([11, 11, 20]))
    expect(log).toEqual(['finalized'])
  })

  it('makes join fail with a CancelledError', async () => {
    const { outcome } = await run(F.chain(F.fork(F.never), (fiber) => F.followedBy(fiber.cancel, fiber.join)))
    expect(outcome).toEqual(failed(expect.any(CancelledError)))
  })

  it('of a joiner leaves the fiber running', async () => {
    const program = F.chain(F.fork(after(10, 1)), (fiber) =>
      F.followedBy(F.timeoutTo(fiber.join, 1, F.unit), fiber.join),
    )
    expect((await run(program)).outcome).toEqual(completed(1))
  })

  it("rejects runPromise with the signal's reason, after the finalizers", async () => {
    const [entered, release] = [gate(), gate()]
    const controller = new AbortController()
    const finalizer = F.followedBy(
      F.effect(() => (entered.open(), release.opened)),
      note('finalized'),
    )
    const settled = F.runPromise(F.onCancel(F.never, finalizer), controller).catch((reason) => log.push(reason))
    controller.abort('reason')
    await entered.opened
    expect(log).toEqual([])
    release.open()
    await settled
    expect(log).toEqual(['finalized', 'reason'])
  })

  it('runs nothing under a signal that is already aborted', async () => {
    await expect(F.runPromise(masked(note('ran')), { signal: AbortSignal.abort('early') })).rejects.toBe('early')
    expect(log).toEqual([])
  })

  it('lets a wait answer the request later, with a result', async () => {
    const program = F.wait<string>((waiter, { runtime }) => ({
      cancel: () => void runtime.setTimer(3, () => waiter.resume(Outcome.completed('after all'))),
    }))
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: completed('after all'), elapsed: 4 })
  })

  it("goes on when a wait's canceller throws, and reports that", async () => {
    const program = F.wait(() => ({ cancel: () => raise('bad canceller') }))
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, reported: ['bad canceller'] })
  })

  it('cannot be started by a wait', async () => {
    const { outcome } = await run(F.wait((waiter) => waiter.resume(Outcome.cancelled)))
    expect(outcome).toEqual(failed(expect.any(CancelledError)))
  })
})
