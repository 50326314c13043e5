import type { ConcurrentEffect, Kind } from 'polyfx'
import { Queue } from 'polyfx/std'
import { cancelEverywhere, runVirtual, simulate, type SimulateOptions } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import { namesIn } from '../../command/values'
import type { Github } from '../../github/github'
import type { Mode } from '../../github/server/modes'
import { type App, navigate, openApp, type Screen } from '../app'
import type { Chart } from '../chart'
import { type CaseName, menu } from '../menu'
import { cancelled } from '../state'
import { fakePlatform } from './harness'

onEachInterpreter('the presenter', (make) => {
  type Use = (app: App<AnyF>, F: ConcurrentEffect<AnyF>) => Kind<AnyF, unknown>
  type Options = SimulateOptions & { replace?: (F: ConcurrentEffect<AnyF>) => Partial<Github<AnyF>> }

  /** Uses the application on virtual time, and checks that it leaves nothing behind. */
  async function session(use: Use, { replace, ...options }: Options = {}) {
    let fake!: ReturnType<typeof fakePlatform<AnyF>>
    let chart!: Chart
    const run = await simulate(
      make,
      (F) => {
        fake = fakePlatform(F)
        const github = (mode: Mode) => ({ ...fake.platform.github(mode), ...replace?.(F) })
        return openApp(F, { ...fake.platform, github }).use((app) =>
          F.guarantee(
            use(app, F),
            F.map(app.timeline.chart, (last) => (chart = last)),
          ),
        )
      },
      options,
    )
    const tag = options.cancelAt === undefined ? 'Completed' : 'Cancelled'
    expect(run).toMatchObject({ outcome: { _tag: tag }, reported: [], pendingTimers: 0 })
    const requests = fake.requests()
    expect(requests.filter(({ end }) => !end)).toEqual([])
    const starts = requests.map(({ at }) => at)
    return { ...fake, ...chart, requests, starts, elapsed: run.elapsed, last: fake.states.at(-1) }
  }

  const show = (name: CaseName, mode = menu[name].mode, options?: Options) =>
    session((app) => app.show({ name, mode }), options)

  test('one call: Loading, then Content with the most starred first', async () => {
    const { states, starts } = await show('single')
    expect(states.map(({ _tag }) => _tag)).toEqual(['Loading', 'Content'])
    expect(states[1]).toMatchObject({ message: '8 repositories', repos: { 0: { name: 'paper-lantern' } } })
    expect(starts).toEqual([0])
  })

  test('two dependent calls', async () => {
    const { requests, last } = await show('dependent')
    expect(requests).toMatchObject([
      { key: 'page 1', at: 0 },
      { key: 'example-org/paper-lantern', at: 100 },
    ])
    expect(last).toMatchObject({ repos: [{ name: 'paper-lantern', subscribers_count: 97 }] })
  })

  test('three calls at once take as long as one', async () => {
    expect(await show('together')).toMatchObject({
      starts: [0, 0, 0],
      elapsed: 100,
      last: { message: 'example-org: 12 public, last push to rain-gauge' },
    })
  })

  test('when one of the three fails, the others are cancelled', async () => {
    const replace: Options['replace'] = (F) => ({ org: () => F.followedBy(F.sleep(10), F.throwError(new Error('no'))) })
    const { lanes, last, elapsed } = await show('together', 'healthy', { replace })
    expect(lanes.map(({ status }) => status)).toEqual(['failed', 'cancelled', 'cancelled'])
    expect([last, elapsed]).toEqual([{ _tag: 'Error', message: 'no', cancelled: false }, 10])
  })

  test('a list gives the same content serially and in parallel, with progress', async () => {
    const [serial, parallel] = [await show('serial'), await show('parallel')]
    expect(serial.summary).toBe('14 started in 1400 ms · at most 1 at once · 0 retried · 0 cancelled')
    expect(parallel.summary).toBe('14 started in 500 ms · at most 4 at once · 0 retried · 0 cancelled')
    expect(parallel.last).toEqual(serial.last)
    expect(serial.last).toMatchObject({ message: '12 repositories' })
    const progress = serial.states.flatMap((state) => (state._tag === 'Loading' && state.progress) || [])
    expect(progress.slice(0, 11)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((done) => done / 12))
  })

  test('a timeout aborts a slow request, and lets a quick one be', async () => {
    expect(await show('timeout')).toMatchObject({
      elapsed: 2000,
      requests: [{ end: 'Cancelled' }],
      last: { _tag: 'Error', message: 'No answer came within 2 s, so the request was aborted.' },
    })
    expect(await show('timeout', 'healthy')).toMatchObject({ elapsed: 100, last: { _tag: 'Content' } })
  })

  test('a simple retry is evenly spaced, gives up in the end, and leaves a rate limit alone', async () => {
    const flaky = await show('retry')
    expect(flaky).toMatchObject({ starts: [0, 400, 800], lanes: [{ verdict: 'done, try 3' }] })
    expect(flaky.states.map(({ message }) => message)).toContain(
      'Try 2 failed. The server is unavailable for now (status 503).',
    )
    expect(await show('retry', 'down')).toMatchObject({
      starts: [0, 400, 800, 1200],
      last: { message: 'The server has a fault of its own (status 500).' },
    })
    expect(await show('retry', 'throttled')).toMatchObject({ starts: [0], last: { _tag: 'Error' } })
  })

  test('backoff doubles within its jitter, and spreads requests that failed together', async () => {
    const { starts } = await show('backoff', 'down')
    const factors = starts.slice(1).map((at, n) => (at - starts[n]! - 100) / (200 * 2 ** n))
    expect(factors.map((factor) => factor >= 0.5 && factor <= 1.5)).toEqual([true, true, true, true])
    const flaky = await show('backoff')
    expect(flaky.lanes.map(({ verdict }) => verdict)).toEqual(Array(5).fill('done, try 3'))
    expect(new Set(flaky.starts.slice(3, 7)).size).toBe(1)
    expect(new Set(flaky.starts.slice(7)).size).toBe(8)
  })

  test('backoff waits out a short rate limit, and gives up at once on a long one', async () => {
    const throttled = await show('backoff', 'throttled')
    expect(throttled.starts[1]).toBeGreaterThanOrEqual(1100)
    expect(throttled.last?._tag).toBe('Content')
    expect(await show('backoff', 'exhausted')).toMatchObject({
      elapsed: 100,
      last: { message: "GitHub's rate limit is reached. Try again in 30 minutes." },
    })
  })

  test('retry with timeout allows a second more on each try', async () => {
    expect(await show('patient')).toMatchObject({
      starts: [0, 2300, 5600],
      summary: '3 started in 5700 ms · at most 1 at once · 2 retried · 2 cancelled',
      last: { _tag: 'Content' },
    })
  })

  test('the view stays live during the computation, and a cancel stops it', async () => {
    const { states, last } = await show('worker')
    expect(states.map(({ message }) => message)).toEqual(
      expect.arrayContaining(['0.2', '0.4', '0.6', '0.8'].map((time) => `Resampling on a worker: ${time} s`)),
    )
    expect(last?.message).toMatch(/^2,117 stars on average \(95% interval: \d{3} to 3,\d{3}\)$/)
    const stopped = await show('worker', 'healthy', { cancelAt: 500 })
    expect([stopped.last, stopped.lanes.at(-1)]).toMatchObject([cancelled, { label: 'worker', status: 'cancelled' }])
  })

  /** Gives each command in turn, and waits so long after it. */
  const drive = (...script: Array<[Screen | 'cancel', number]>) =>
    session((app, F) =>
      F.chain(Queue.unbounded<AnyF, Screen | 'cancel'>(F), ({ offer, take }) =>
        F.race(
          navigate(F, app, take),
          F.traverse(script, ([command, ms]) => F.followedBy(offer(command), F.sleep(ms))),
        ),
      ),
    )
  const screen = (name: CaseName, mode: Mode = 'healthy') => ({ name, mode })

  test('background work outlives its screen, and a cancel of the next', async () => {
    const { notices, last, lanes } = await drive(
      [screen('background'), 200],
      [screen('single', 'slow'), 200],
      ['cancel', 9000],
    )
    expect([notices, last]).toEqual([['Background work is done: 326 watchers in all'], cancelled])
    expect(lanes.map(({ background }) => background)).toEqual([false, ...Array(8).fill(true)])
  })

  test('background work ends with the application', async () => {
    const { notices, requests, elapsed } = await drive([screen('background'), 400])
    expect([notices, requests.map(({ end }) => end), elapsed]).toEqual([[], ['Completed', 'Cancelled'], 400])
  })

  test('a failure in the background is told to the user', async () => {
    const { notices } = await session((app, F) => F.followedBy(app.show(screen('background')), app.drain), {
      replace: (F) => ({ repo: () => F.throwError(new Error('gone')) }),
    })
    expect(notices).toEqual(['Background work failed. gone'])
  })

  test('a new screen replaces a slow one, whose result is never shown; a late cancel does nothing', async () => {
    const { states, requests } = await drive([screen('single', 'slow'), 50], [screen('dependent'), 9000], ['cancel', 1])
    expect(states.filter(({ _tag }) => _tag !== 'Loading')).toMatchObject([cancelled, { repos: { length: 1 } }])
    expect(requests[0]?.end).toBe('Cancelled')
  })

  test.each(namesIn(menu))('%s copes with an organization that has no repositories', async (name) => {
    const { last } = await show(name, 'healthy', {
      replace: (F) => ({ repoPage: () => F.of({ repos: [], next: undefined }), lastPushed: () => F.of(undefined) }),
    })
    expect(last).toMatchObject({ _tag: 'Content', repos: [] })
  })

  test('wherever a screen is cancelled, no request and no spinner is left', async () => {
    const points = await cancelEverywhere(make, (F) => {
      const { platform, states, requests } = fakePlatform(F)
      return F.map(openApp(F, platform).allocate, ({ value: app }) => ({
        program: app.show(screen('together')),
        invariant: () =>
          F.map(app.timeline.chart, ({ lanes }) => {
            expect(states.at(-1)?._tag).not.toBe('Loading')
            expect([requests().filter(({ end }) => !end), lanes.filter((it) => it.status === 'running')]).toEqual([
              [],
              [],
            ])
          }),
      }))
    })
    expect(points).toBeGreaterThan(20)
  })

  test('the timeline moves while a request runs, and rests after', async () => {
    const frames: string[] = []
    await runVirtual(make, (F) =>
      openApp(F, fakePlatform(F).platform).use((app) =>
        F.race(
          F.followedBy(app.show(screen('single')), F.sleep(5000)),
          app.timeline.watch(({ lanes, summary }) =>
            F.later(() => void frames.push(`${lanes[0]?.status}: ${summary}`)),
          ),
        ),
      ),
    )
    expect(frames.length).toBeLessThan(10)
    expect([...new Set(frames)].slice(-3)).toEqual(
      [/^running: .* 40 ms/, /^running: .* 80 ms/, /^done: .* 100 ms/].map((frame) => expect.stringMatching(frame)),
    )
  })
})
