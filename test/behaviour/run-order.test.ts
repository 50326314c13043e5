import { Stream } from 'polyfx/stream'
import { explore } from 'polyfx/testkit'
import { type Fx, nextTurn } from '../support/harness'
import { onEachInstance } from '../support/instances'
import { useSteadyClock } from '../support/scheduler-clock'

const range = (length: number) => Array.from({ length }, (_, n) => n)

onEachInstance('runs that are started one after another', ({ F, make, lower }) => {
  const runner = make()
  const log: number[] = []
  beforeEach(() => void (log.length = 0))
  const steps = (count: number): Fx<unknown> => (count === 0 ? F.unit : F.chain(F.unit, () => steps(count - 1)))
  const logging = (n: number, work: Fx<unknown>) =>
    F.followedBy(
      work,
      F.later(() => log.push(n)),
    )
  const start = (fa: Fx<unknown>, on = runner) => on.unsafeRunAsync(lower(fa), () => undefined)
  const inFiber = (act: () => void) => runner.runPromise(lower(F.later(act)))

  it.each([
    ['one step', 10_000, () => F.unit],
    ['work of any length', 60, (n: number) => steps(n % 3 === 0 ? 5000 : n)],
    ['a stream', 1000, () => Stream.range(F, 0, 5).drain()],
  ])('from a fiber, each does %s within its call', async (_, count, work) => {
    const seen: number[] = []
    await inFiber(() => range(count).forEach((n) => (start(logging(n, work(n))), seen.push(log.length - 1))))
    expect(seen).toEqual(range(count))
  })

  it.each([
    ['a fiber', inFiber],
    ['outside', async (act: () => void) => act()],
  ])('from %s, a quick one does not pass a slow one', async (_, from) => {
    useSteadyClock(2)
    await from(() => range(10).forEach((n) => start(logging(n, steps(n % 2 === 0 ? 20 : 0)))))
    expect(log).toEqual(range(10))
  })

  it('keep their order under every ordering of a virtual runtime', async () => {
    const results = await explore(
      make,
      (on) => {
        const burst = F.later(() => range(4).forEach((n) => start(logging(n, steps(4 - n)), on)))
        return lower(F.map(F.followedBy(burst, F.sleep(1)), () => log.splice(0).join('')))
      },
      { runs: 20 },
    )
    expect(new Set(results)).toEqual(new Set(['0123']))
  })

  it.each([
    ['a fiber', inFiber],
    ['outside', async (act: () => void) => act()],
  ])('from %s, an endless one holds up neither the next nor the event loop', async (_, from) => {
    let stop!: () => void
    await from(() => {
      stop = runner.unsafeRunAsyncCancellable(lower(F.forever(F.unit)), () => undefined)
      start(logging(1, F.unit))
      expect(log).toEqual([1])
    })
    await nextTurn()
    stop()
  })

  it('hold up the event loop for only one head start, however many are endless', async () => {
    useSteadyClock(2)
    let taken = 0
    const endless = lower(F.forever(F.later(() => taken++)))
    const stops = range(30).map(() => runner.unsafeRunAsyncCancellable(endless, () => undefined))
    stops.forEach((stop) => stop())
    expect(taken).toBeLessThan(500)
  })

  it('do not keep the fiber that starts them from giving way', async () => {
    const starter = F.forever(F.later(() => start(steps(15))))
    expect(await runner.runPromise(lower(F.race(starter, F.as(F.cede, 'had a turn'))))).toBe('had a turn')
  })
})
