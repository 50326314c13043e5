import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { root, runScript } from '../github/test/run-script'
import { command, onlyInterpreter } from './command'
import { interpreterOf } from './interpreters'

/** What `run` prints, and the exit code that it sets. */
function watch(run: () => void) {
  const [log, error] = (['log', 'error'] as const).map((name) => jest.spyOn(console, name).mockImplementation())
  try {
    run()
    return { code: process.exitCode ?? 0, stdout: log!.mock.calls.join(), stderr: error!.mock.calls.join() }
  } finally {
    process.exitCode = 0
    jest.restoreAllMocks()
  }
}

test.each([
  [[], IO],
  [['--interpreter', 'promise'], PromiseK],
  [['--interpreter=observable'], ObservableK],
  [['--interpreter', 'rxjs'], ObservableK],
  [['rxjs'], ObservableK],
  [['promise'], PromiseK],
])('%j chooses its interpreter', (args, F) => expect(interpreterOf(onlyInterpreter(args))).toBe(F))

test.each([
  [['--nope', '-h'], { code: 0, stdout: 'Usage', stderr: '' }],
  [['--', '--help'], { code: 2, stdout: '', stderr: expect.stringContaining('but is "--help"') }],
  [
    ['io', 'promise'],
    { code: 2, stdout: '', stderr: expect.stringMatching(/^Name one interpreter.*\nRun with --help/) },
  ],
  [['\x1b[2J'], { code: 2, stdout: '', stderr: expect.stringContaining(String.raw`"\u001b[2J"`) }],
])('%j starts nothing', (args, expected) => {
  const start = jest.fn()
  expect(watch(() => command('Usage', onlyInterpreter, start, args))).toEqual(expected)
  expect(start).not.toHaveBeenCalled()
})

const scripts: Record<string, string> = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).scripts

test.each(Object.keys(scripts).filter((name) => /^(start$|example:)/.test(name)))(
  'npm run %s answers --help',
  async (name) => {
    const { code, stdout, stderr } = await runScript(scripts[name]!.split(' ').at(-1)!, ['--help']).ended
    expect([code, stdout, stderr]).toEqual([0, expect.stringMatching(/^Usage: npm /), ''])
    // The library of the booking example keeps its interpreter to itself.
    expect(stdout.includes('--interpreter NAME  io, promise, observable')).toBe(name !== 'example:booking')
  },
)
