// On Node, long timeouts share one timer. Here Node's timers and clock are imitated, so that no test waits.
import { runInNewContext } from 'node:vm'
import type { ConcurrentEffect } from 'polyfx'
import { nextTurn } from '../support/harness'
import type { AnyF } from '../support/interpreters'
import { bundle, names } from './bundle'

const code = bundle()

function miniNode(name: string) {
  const timers = new Set<{ due: number; fire: () => void }>()
  const clock = { now: 0, made: 0 }
  const own = {
    setImmediate,
    clearImmediate,
    clearTimeout: (timer: never) => void timers.delete(timer),
    setTimeout(task: (...args: unknown[]) => void, ms: number, ...args: unknown[]) {
      const timer = { due: clock.now + ms, fire: () => task(...args) }
      clock.made++
      timers.add(timer)
      return timer
    },
  }
  const globals = {
    ...own,
    AbortController,
    console,
    performance: { now: () => clock.now },
    process: { getBuiltinModule: (id: string) => (id === 'node:timers' ? { ...own } : undefined) },
  }
  const F: ConcurrentEffect<AnyF> = runInNewContext(code, globals)[name]
  async function advance(ms: number) {
    const end = clock.now + ms
    for (;;) {
      await nextTurn()
      const [next] = [...timers].sort((a, b) => a.due - b.due)
      if (!next || next.due > Math.max(end, clock.now)) break
      timers.delete(next)
      clock.now = Math.max(clock.now, next.due)
      next.fire()
    }
    clock.now = Math.max(clock.now, end)
  }
  const block = (ms: number) => F.later(() => void (clock.now += ms))
  /** Gives the time at which `fa` timed out. */
  const expiry = (ms: number, fa = F.asUnit(F.never)) => F.runPromise(F.timeoutTo(fa, ms, F.monotonic))
  return { F, globals, timers, clock, advance, block, expiry }
}

describe.each(names)('long timeouts on %s', (name) => {
  it('share one timer, and leave none', async () => {
    const { F, timers, clock, advance } = miniNode(name)
    const controller = new AbortController()
    const ends = [1000, 5000, 60_000].map((ms) => F.runOutcome(F.timeout(F.never, ms), controller))
    await advance(100)
    expect([clock.made, timers.size]).toEqual([1, 1])
    controller.abort()
    await Promise.all(ends)
    expect(timers.size).toBe(0)
  })

  it('leave none once they have their own', async () => {
    const { F, timers, advance } = miniNode(name)
    const ends = [700, 800].map((ms) => F.runPromise(F.timeout(F.as(F.sleep(ms), ms), 5000)))
    await advance(800)
    expect([await Promise.all(ends), timers.size]).toEqual([[700, 800], 0])
  })

  it('set none around work that never waits', async () => {
    const { F, clock, advance } = miniNode(name)
    expect(await F.runPromise(F.timeout(F.of(1), 5000))).toBe(1)
    await advance(0)
    expect(clock.made).toBe(0)
  })

  it('each end within a millisecond of their time, whenever they began', async () => {
    const { advance, expiry } = miniNode(name)
    const ends = [expiry(60_000), expiry(1000)]
    await advance(499)
    ends.push(expiry(1000))
    await advance(2)
    ends.push(expiry(1000), expiry(999))
    await advance(60_000)
    expect(await Promise.all(ends)).toEqual([60_001, 1001, 1500, 1502, 1500])
  })

  it('let a sleep of the same length win', async () => {
    const { F, advance, expiry } = miniNode(name)
    const end = expiry(1000, F.sleep(1000))
    await advance(2000)
    expect(await end).toBeUndefined()
  })

  it.each([
    [200, 1001],
    [800, 1001],
    [1500, 1500],
  ])('count a first step of %i ms', async (ms, expected) => {
    const { F, advance, block, expiry } = miniNode(name)
    const end = expiry(1000, F.followedBy(block(ms), F.never))
    await advance(3000)
    expect(await end).toBe(expected)
  })

  it('end at once after a stall, and one that starts then is kept', async () => {
    const { F, clock, timers, advance, expiry } = miniNode(name)
    const again = F.timeoutTo(F.never, 1000, F.timeoutTo(F.never, 1000, F.monotonic))
    const ends = [F.runPromise(again), expiry(1000)]
    await advance(0)
    clock.now = 3000
    await advance(2000)
    expect([await Promise.all(ends), timers.size]).toEqual([[4001, 3000], 0])
  })

  it('stay with the timers that they began on', async () => {
    const { globals, advance, expiry } = miniNode(name)
    const before = expiry(1000)
    const fake = jest.fn()
    globals.setTimeout = fake
    void expiry(7000)
    await advance(2000)
    expect([await before, fake.mock.calls.map(([, ms]) => ms)]).toEqual([1001, [7000]])
  })
})
