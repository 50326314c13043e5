import { EventEmitter } from 'node:events'
import { PassThrough } from 'node:stream'
import { runVirtual } from 'polyfx/testkit'
import widthOf from 'string-width'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { namesIn } from '../../command/values'
import { repos } from '../../github/server/data'
import { chart } from '../chart'
import { menu } from '../menu'
import { content, failure, loading } from '../state'
import { type Frame, frameLines, panes } from '../terminal/frame'
import { runInteractive } from '../terminal/interactive'
import { chartLines, repoLines, statusLine, summaryLine } from '../terminal/text'
import { fakePlatform } from './harness'

const screens = namesIn(menu).map((name) => ({ name, mode: menu[name].mode, heading: `The ${name} case` }))

test('no control character of the API reaches the terminal', () => {
  const text = '\x1b]0;title\x07\x9b2J\r\n\u202e'
  const lines = [
    ...[content(text, []), failure(text), loading(text, 0.5)].map(statusLine),
    ...repoLines([{ name: text, full_name: text, description: text, language: text }]),
    ...chartLines(chart([{ id: 0, label: text, status: 'running', start: 0 }], 0)),
  ]
  expect(lines.join('')).toMatch(/^[ -~★·]+$/)
  expect(lines[0]).toBe(String.raw`\u001b]0;title\u0007\u009b2J\u000d\u000a\u202e`)
})

test('the timeline has an axis, puts retries on one line, and keeps the background apart', () => {
  const spans = [
    { id: 0, label: 'a', status: 'failed', start: 0, end: 10 },
    { id: 1, label: 'a', status: 'cancelled', start: 5, end: 25 },
    { id: 2, label: 'a', status: 'done', start: 10, end: 20, background: true },
    { id: 3, label: 'a', status: 'done', start: 20, end: 30 },
    { id: 4, label: 'b', status: 'running', start: 30 },
  ] as const
  expect(summaryLine(chart(spans, 40))).toBe(
    'Timeline: 5 started in 40 ms · at most 2 at once · 1 retried · 1 cancelled',
  )
  expect(chartLines(chart(spans, 40))).toEqual([
    '     |0        |10 ms    |20 ms    |30 ms    |40 ms',
    '  a  [xxxxxxxxx          [=========            done, try 2',
    '  a       [///////////////////                 cancelled',
    '  b                                [>>>>>>>>>  running',
    '  In the background:',
    '  a            [=========                      done',
  ])
})

test.each([
  [0, ['0']],
  [0.4, ['0']],
  [1117, ['0', '500 ms', '1 s']],
  [5000, ['0', '2 s', '4 s']],
  [61_000, ['0', '20 s', '40 s', '60 s']],
])('the axis of %d ms has round ticks', (now, labels) => {
  const { ticks } = chart([{ id: 0, label: 'a', status: 'running', start: 0 }], now)
  expect(ticks.map(({ label }) => label)).toEqual(labels)
})

describe('a frame', () => {
  const names = Array.from({ length: 50 }, (_, n) => `repo-${n}-${'仓库🙂'.repeat(n % 9)}`)
  const frame: Frame = {
    selected: 10,
    shown: screens[0],
    state: content(
      'a long message '.repeat(9),
      names.map((name) => ({ name, full_name: name, description: name })),
    ),
    chart: chart(
      names.map((label, id) => ({ id, label, status: 'done', start: id, end: id + 9 })),
      0,
    ),
    notice: 'news',
    pane: 'both',
    page: 0,
  }

  test.each([
    [24, 80],
    [50, 200],
    [10, 40],
    [2, 5],
  ])('fits %i rows of %i columns, wide characters too', (rows, columns) => {
    for (const change of [{ shown: undefined }, ...panes.map((pane) => ({ pane }))]) {
      const lines = frameLines({ ...frame, ...change }, screens, { rows, columns })
      expect([lines.length, lines.filter((line) => widthOf(line) > columns)]).toEqual([rows, []])
    }
  })

  test.each(panes)('reaches every line of a long list, a page at a time: %s', (pane) => {
    const pages = [0, 1, 2, 3].flatMap((page) =>
      frameLines({ ...frame, pane, page }, screens, { rows: 24, columns: 80 }),
    )
    expect(new Set(pages.join().match(/repo-\d+/g)).size).toBe(50)
  })

  test('keeps the chosen case in sight on a low terminal', () => {
    const lines = frameLines({ ...frame, shown: undefined }, screens, { rows: 8, columns: 80 })
    expect(lines).toContainEqual(expect.stringMatching(/^> Background work/))
  })
})

onEachInterpreter('the menu, at 80 by 24', (make) => {
  const [DOWN, ENTER] = ['\x1b[B', '\r']

  /** Types each text and waits so long, and gives what the terminal shows after each. */
  async function type(...script: Array<[keys: string, ms: number]>) {
    const stdin = Object.assign(new PassThrough(), { setRawMode: jest.fn() })
    const writes: string[] = []
    const stdout = Object.assign(new EventEmitter(), {
      rows: 24,
      columns: 80,
      write: (text: string) => writes.push(text),
    })
    const press = (keys: string) =>
      keys === 'resize' ? Object.assign(stdout, { rows: 10 }).emit('resize') : stdin.write(keys)
    const [, frames] = await runVirtual(make, (F) =>
      F.parTupled(
        runInteractive(F, fakePlatform(F).platform, screens, { stdin, stdout }),
        F.traverse([...script, ['\x03', 10] as const], ([keys, ms]) =>
          F.map(
            F.followedBy(
              F.later(() => press(keys)),
              F.sleep(ms),
            ),
            () => writes.at(-1)!,
          ),
        ),
      ),
    )
    expect(frames.pop()).toContain('\x1b[?1049l')
    expect(stdin.setRawMode.mock.calls).toEqual([[true], [false]])
    expect([stdin.listenerCount('keypress'), stdout.listenerCount('resize')]).toEqual([0, 0])
    return { frames, writes }
  }

  test('runs, cancels and runs again a case by its keys', async () => {
    const { frames } = await type([DOWN, 10], [ENTER, 50], ['c', 100], [ENTER, 1000])
    const shown = ['> Two dependent calls', '>>>  running', '///  cancelled', 'paper-lantern  TypeScript']
    expect(frames).toEqual(shown.map((text) => expect.stringContaining(text)))
  })

  test('shows all twelve repositories beside all fourteen requests, and follows a resize', async () => {
    const { frames } = await type([DOWN.repeat(4) + ENTER, 1000], ['\t', 10], ['resize', 10])
    expect([frames[0]?.match(/★/g)?.length, frames[0]?.match(/ done/g)?.length]).toEqual([repos.length, 14])
    expect(frames[1]).toContain('A static site generator tha…')
    expect(frames[2]?.split('\r\n')).toHaveLength(10)
  })

  test("never puts one case's heading over another's timeline", async () => {
    const { writes } = await type([DOWN + DOWN + ENTER, 50], [DOWN, 10], [ENTER, 1000])
    const old = writes.filter((frame) => frame.includes('last pushed'))
    expect(old.length).toBeGreaterThan(0)
    expect(old.filter((frame) => !frame.includes('The together case'))).toEqual([])
  })
})
