import { PassThrough } from 'node:stream'
import { runVirtual } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { chart } from '../chart'
import { content, failure, loading } from '../state'
import { parseArguments } from '../terminal/arguments'
import { runInteractive } from '../terminal/interactive'
import { chartLines, stateLines } from '../terminal/text'
import { fakePlatform } from './harness'

test('no control character of the API reaches the terminal', () => {
  const text = '\x1b]0;title\x07\x9b2J\r\n\u202e'
  const lines = [
    ...stateLines(content(text, [{ name: text, full_name: text, description: text, language: text }])),
    ...stateLines(failure(text)),
    ...stateLines(loading(text, 0.5)),
    ...chartLines(chart([{ id: 0, label: text, status: 'running', start: 0 }], 0)),
  ]
  expect(lines.join('')).toMatch(/^[ -~★·]+$/)
  expect(lines[0]).toBe(String.raw`\u001b]0;title\u0007\u009b2J\u000d\u000a\u202e`)
})

test('the timeline puts retries on one line, and other repeats on their own', () => {
  const spans = [
    { id: 0, label: 'a', status: 'failed', start: 0, end: 10 },
    { id: 1, label: 'a', status: 'cancelled', start: 5, end: 25 },
    { id: 2, label: 'a', status: 'done', start: 20, end: 30 },
    { id: 3, label: 'b', status: 'running', start: 30 },
  ] as const
  expect(chartLines(chart(spans, 40))).toEqual([
    'Timeline: 4 started in 40 ms · at most 2 at once · 1 retried · 1 cancelled',
    '  a  [xxxxxxxxx          [=========            done, try 2',
    '  a       [///////////////////                 cancelled',
    '  b                                [>>>>>>>>>  running',
  ])
})

describe('the arguments', () => {
  const base = ['--base-url', 'https://api.example.test', '--org', 'o']

  test.each([
    [['nope'], 'A case must be one of single, dependent'],
    [['constructor'], 'A case must be one of'],
    [['--interpreter', 'task'], '--interpreter must be one of io, promise, observable, but is "task"'],
    [['--server', ''], '--server must be one of healthy, slow'],
    [['--limit', '0'], '--limit must be a whole number from 1 to 1000, but is "0"'],
    [['--concurrency', '1.5'], '--concurrency must be a whole number'],
    [['--timeout', '2s'], '--timeout must be a whole number'],
    [['--timeout'], 'argument missing'],
    [['--org', '../x'], '--org must be made of letters'],
    [['--base-url', 'api.example.test'], 'a whole http or https address'],
    [['--base-url', 'https://me:pw@api.example.test'], /^--base-url must have no user, password, query or fragment$/],
    [base.slice(0, 2), '--base-url needs --org'],
    [[...base, '--server', 'slow'], '--server is for the embedded server'],
    [['--base-url', 'http://api.example.test', '--org', 'o'], 'would be sent unencrypted'],
  ])('%j is refused: %s', (args, message) => {
    expect(() => parseArguments(args, { GITHUB_TOKEN: 'tok' })).toThrow(message)
  })

  test('the token is read only for --base-url', () => {
    expect(parseArguments([], { GITHUB_TOKEN: 'tok' })).toMatchObject({ token: undefined })
    expect(parseArguments(base, { GITHUB_TOKEN: 'tok\n' })).toMatchObject({ token: 'tok' })
  })
})

onEachInterpreter('the menu', (make) => {
  test('runs, cancels and retries a case by its keys, and restores the terminal', async () => {
    const stdin = Object.assign(new PassThrough(), { setRawMode: jest.fn() })
    const writes: string[] = []
    const stdout = { rows: 24, write: (text: string) => writes.push(text) }
    const screens = (['single', 'dependent'] as const).map((name) => ({ name, mode: 'slow' as const, heading: name }))
    const frames = await runVirtual(make, (F) => {
      const press = ([key, ms]: [string, number]) =>
        F.map(
          F.followedBy(
            F.later(() => stdin.write(key)),
            F.sleep(ms),
          ),
          () => writes.at(-1),
        )
      const keys: Array<[string, number]> = [
        ['\x1b[B', 10],
        ['\r', 500],
        ['c', 100],
        ['\r', 7000],
        ['\x03', 10],
      ]
      return F.parTupled(
        runInteractive(F, fakePlatform(F).platform, screens, { stdin, stdout }),
        F.traverse(keys, press),
      )
    })
    const shown = ['< 2/2 dependent >', '>>>  running', '///  cancelled', 'paper-lantern  TypeScript', '\x1b[?1049l']
    expect(frames[1]).toEqual(shown.map((text) => expect.stringContaining(text)))
    expect(stdin.setRawMode.mock.calls).toEqual([[true], [false]])
    expect(stdin.listenerCount('keypress')).toBe(0)
  })
})
