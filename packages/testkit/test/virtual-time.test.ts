import { makeVirtualRuntime, runVirtual, simulate, StuckError } from 'polyfx/testkit'
import { cancelled, completed, harness } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('virtual time', (make) => {
  const { F, log, slowNote, run } = harness(make)

  it('is advanced by hand', async () => {
    const runtime = makeVirtualRuntime({ now: 1000 })
    void make(runtime).runPromise(F.parTupled(slowNote(20, 'b'), slowNote(10, 'a'), slowNote(20, 'c')))
    await runtime.advance(19)
    expect([log, runtime.monotonic(), runtime.now(), runtime.pendingTimers()]).toEqual([['a'], 19, 1019, 2])
    runtime.setNow(0)
    await runtime.advance(1)
    expect([log, runtime.monotonic(), runtime.now()]).toEqual([['a', 'b', 'c'], 20, 1])
  })

  it('passes an hour of sleeps', async () => {
    const hour = F.traverse(Array.from({ length: 3600 }), () => F.sleep(1000))
    expect(await run(F.asUnit(hour))).toEqual({
      outcome: completed(undefined),
      elapsed: 3_600_000,
      reported: [],
      pendingTimers: 0,
    })
  })

  it('lets promises settle before time passes', async () => {
    const slowPromise = F.effect(async () => {
      for (let i = 0; i < 100; i++) await i
      return 'promise'
    })
    expect(await runVirtual(make, () => F.race(F.sleep(1), slowPromise))).toBe('promise')
  })

  it('gives the same random numbers for a seed, and others for another', async () => {
    const draw = (seed: number) =>
      runVirtual(make, () => F.traverse(Array.from({ length: 500 }), () => F.random), { seed })
    const numbers = await draw(1)
    expect(await draw(1)).toEqual(numbers)
    expect(await draw(2)).not.toEqual(numbers)
    expect(new Set(numbers.map((n) => Math.floor(n * 10)))).toEqual(new Set([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]))
  })

  it.each([
    ['blocked', F.followedBy(F.sleep(5), F.never)],
    ['endless', F.forever(F.unit)],
    ['endless', F.forever(F.sleep(1))],
    ['endless', F.forever(F.effect(async () => 0))],
  ])('reports a program as %s, and does not hang (%#)', async (reason, program) => {
    expect((await run(program, { maxSteps: 50_000 })).outcome).toMatchObject({ _tag: 'Stuck', error: { reason } })
    await expect(runVirtual(make, () => program, { maxSteps: 50_000 })).rejects.toBeInstanceOf(StuckError)
  })

  it('times out, or cancels, a busy loop', async () => {
    const busy = F.forever(F.unit)
    expect(await run(F.timeoutTo(busy, 50, F.monotonic), { maxSteps: 100_000 })).toMatchObject({
      outcome: completed(50),
    })
    expect((await run(busy, { cancelAt: 5, maxSteps: 100_000 })).outcome).toEqual(cancelled)
  })

  it('ends with the program, and counts the timers that its fibers left', async () => {
    expect(await run(F.asUnit(F.fork(F.forever(F.sleep(1)))))).toMatchObject({ elapsed: 0, pendingTimers: 1 })
  })

  it('in runVirtual rejects on a failure, a cancel or a report', async () => {
    await expect(runVirtual(make, () => F.throwError('e'))).rejects.toBe('e')
    await expect(runVirtual(make, () => F.never, { cancelAt: 0 })).rejects.toThrow('cancelled')
    await expect(runVirtual(make, () => F.fork(F.throwError({ code: 1 })))).rejects.toThrow(
      'reported errors: {"code":1}',
    )
    await expect(simulate(F as never, () => F.unit)).rejects.toThrow(/makeIO/)
    await expect(simulate(make, F.unit as never)).rejects.toThrow(/\(F\) =>/)
    await expect(simulate(make, () => F.unit, { cancelAt: NaN })).rejects.toThrow(/cancelAt/)
  })
})

describe('a virtual runtime', () => {
  it('fires many timers in order, without those that were cleared', async () => {
    const runtime = makeVirtualRuntime()
    const fired: number[] = []
    const delays = Array.from({ length: 500 }, () => Math.floor(runtime.random() * 100))
    const clears = delays.map((ms, i) => runtime.setTimer(ms, () => fired.push(i)))
    clears.filter((_, i) => i % 3 === 0).forEach((clear) => (clear(), clear()))
    await runtime.runUntilIdle()
    expect(fired).toEqual([...delays.keys()].filter((i) => i % 3 !== 0).sort((a, b) => delays[a]! - delays[b]!))
  })

  it('names bad input', async () => {
    expect(() => makeVirtualRuntime({ seed: 0.5 })).toThrow(/seed must be a whole number/)
    expect(() => makeVirtualRuntime({ ordering: 'lifo' as never })).toThrow(/ordering/)
    const runtime = makeVirtualRuntime()
    await expect(runtime.advance(-1)).rejects.toThrow(/^advance/)
    await expect(Promise.all([runtime.advance(1), runtime.advance(1)])).rejects.toThrow(/Await each call/)
  })
})
