import { closeSync, existsSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { useMainFixture, withPiscina } from './child'

const { folder, start, interrupt } = useMainFixture()
const quiet = { stdout: '', stderr: '' }
const hurried = { env: { TIME_FACTOR: '0.01' } }
const patient = { env: { TIME_FACTOR: '1000' } }

onEachInterpreter('runMain', (_, name) => {
  test('a signal runs the finalizers, innermost first', async () => {
    const { ended } = await interrupt(name, 'finalizers', 'SIGINT')
    expect(await ended).toEqual({ code: 130, marks: 'ready\nreleased inner\nreleased outer\n', ...quiet })
  })

  test('a signal reaches a busy loop', async () => {
    const { ended } = await interrupt(name, 'busy', 'SIGINT')
    expect(await ended).toEqual({ code: 130, marks: 'ready\nreleased busy\n', ...quiet })
  })

  test('a finalizer that fails after a signal is printed, and gives 1', async () => {
    const { ended } = await interrupt(name, 'badFinalizer', 'SIGTERM')
    const stderr = expect.stringContaining('release failed')
    expect(await ended).toMatchObject({ code: 1, marks: 'ready\nreleased outer\n', stderr })
  })

  test('a failure is printed with all its causes, after the finalizers, and gives 1', async () => {
    const stderr = expect.stringMatching(/^Error: first\n.*cause.*second.*third.*fourth.*'root'/s)
    expect(await start(name, 'failure').ended).toMatchObject({ code: 1, marks: 'released it\n', stderr })
  })

  test('the fibers that it leaves are cancelled, parents first', async () => {
    const marks = 'released child\nreleased grandchild\n'
    expect(await start(name, 'orphans', patient).ended).toEqual({ code: 0, marks, ...quiet })
  })

  test('dumpOn names both lines of a deadlock, as often as it is asked, and the process goes on', async () => {
    const env = { DUMP_ON: 'SIGUSR2', NODE_OPTIONS: '--enable-source-maps' }
    const { child, said, ended } = await interrupt(name, 'deadlock', 'SIGUSR2', { env })
    await said('waiting on never\n', 'stderr')
    child.kill('SIGUSR2')
    await said('waiting on never\nFiber 1', 'stderr')
    child.kill('SIGTERM')
    const { code, stderr } = await ended
    const source = readFileSync(join(__dirname, 'fixtures/main.ts'), 'utf8').split('\n')
    const lines = [...stderr.matchAll(/waiting on Semaphore.acquire\n.*main\.ts:(\d+)/g)]
    const comments = lines.map(([, line]) => source[Number(line) - 1]?.split('// ')[1])
    expect([code, ...comments]).toEqual([143, 'forwards', 'backwards', 'forwards', 'backwards'])
  })

  test('a signal stops a pool whose thread is in a busy loop', async () => {
    const { ended } = await interrupt(name, 'spin', 'SIGINT', { env: withPiscina })
    expect(await ended).toEqual({ code: 130, marks: 'ready\n', ...quiet })
  })
})

// What follows is between runMain and the process, whichever interpreter runs the program.
describe('the end of a program', () => {
  test.each([
    ['a failure that is no Error is printed', 'nothing', 1, /^The program failed with: undefined\n$/],
    ['a failure that cannot be printed still fails', 'unprintable', 1, /cannot be printed/],
    ['a program that is no effect is named', 'unknown', 1, /^TypeError: runMain: expected an effect/],
    ['a success keeps process.exitCode', 'exitCode', 3, /^$/],
    ['a success gives 0 though an error was reported', 'reports', 0, /^only reported\n$/],
    ['a success gives 0 though a timer is left', 'stray', 0, /^$/],
    ['work on files that never ends is cut short, aloud', 'endlessReads', 0, /a file was still in use 5 s after/],
    ['a pool without piscina says what to install', 'square', 1, /piscina is not installed. Run `npm install piscina`/],
  ])('%s', async (_title, scenario, code, stderr) => {
    expect(await start('IO', scenario, hurried).ended).toMatchObject({ code, stderr: expect.stringMatching(stderr) })
  })

  test('a failed finalizer of a fiber that was left gives 1', async () => {
    expect(await start('IO', 'badOrphan', patient).ended).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/release failed/),
    })
  })

  test('an open stdin does not hold it up', async () => {
    const { ended } = start('IO', 'prompt', { env: { TIME_FACTOR: '10' } })
    expect(await ended).toEqual({ code: 0, marks: 'by itself\n', ...quiet })
  })

  test('a write under way is finished, and the exit does not wait out the grace', async () => {
    const file = join(folder, 'log.gz')
    expect(await start('IO', 'writes', { ...patient, file }).ended).toMatchObject({ code: 0 })
    expect(String(gunzipSync(readFileSync(file)))).toBe('audit line')
  })

  test('a write that fails after the end gives 1', async () => {
    const { ended } = start('IO', 'writes', { ...patient, file: join(folder, 'absent/log.gz') })
    expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('ENOENT') })
  })

  test.each([
    ['SIGUSR2', "expected options like { dumpOn: 'SIGUSR2' }, but got a string"],
    [{ dumpOn: 'USR2' }, "dumpOn must name a spare signal, such as 'SIGUSR2', but is USR2"],
    [{ dumpOn: 'SIGTERM' }, "dumpOn must name a spare signal, such as 'SIGUSR2', but is SIGTERM"],
  ])('the options %j are refused', (options, message) => {
    expect(() => runMain(IO, IO.unit, options as never)).toThrow(`runMain: ${message}`)
  })

  test('without an instance it throws', () => {
    expect(() => runMain(undefined as never, undefined as never)).toThrow('runMain: expected an instance such as IO')
  })
})

describe('signals', () => {
  test.each([
    ['SIGTERM', 143],
    ['SIGHUP', 129],
    ['SIGQUIT', 131],
    ['SIGUSR2', 140],
  ] as const)('%s runs the finalizers, and gives %d', async (signal, code) => {
    const { ended } = await interrupt('IO', 'finalizers', signal)
    expect(await ended).toEqual({ code, marks: 'ready\nreleased inner\nreleased outer\n', ...quiet })
  })

  test.each([
    ['SIGINT', 'SIGINT', 130],
    ['SIGTERM', 'SIGTERM', 143],
    ['SIGTERM', 'SIGHUP', 143],
  ] as const)('%s with %s on its heels is one request', async (first, second, code) => {
    const { child, said, ended } = await interrupt('IO', 'gated', first, patient)
    await said('releasing')
    child.kill(second)
    child.stdin?.end('go\n')
    expect(await ended).toEqual({ code, marks: 'ready\nreleasing\nreleased\n', ...quiet })
  })

  test('so is an echo that is read late, because a finalizer blocked the thread', async () => {
    const { ended } = await interrupt('IO', 'blocked', 'SIGTERM')
    expect(await ended).toEqual({ code: 143, marks: 'ready\nreleased it\n', ...quiet })
  })

  test('a later signal ends it in the middle of a finalizer', async () => {
    const { child, said, ended } = await interrupt('IO', 'gated', 'SIGTERM', hurried)
    await said('releasing')
    const insisting = setInterval(() => child.kill('SIGINT'), 20)
    expect(await ended.finally(() => clearInterval(insisting))).toMatchObject({
      code: 130,
      marks: 'ready\nreleasing\n',
    })
  })

  test('the last finalizer, failing after a signal, gives 1', async () => {
    const { child, said, ended } = await interrupt('IO', 'badLastFinalizer', 'SIGTERM')
    await said('signalled')
    child.stdin?.end('go\n')
    expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('release failed') })
  })

  test('SIGHUP is left to the program for as long as it listens', async () => {
    const { child, said, ended } = await interrupt('IO', 'reload', 'SIGHUP')
    await said('reloaded')
    child.kill('SIGHUP')
    expect(await ended).toEqual({ code: 129, marks: 'ready\nreloaded\nreleased it\n', ...quiet })
  })

  test('a listener that acts only when it is alone does not swallow the signal', async () => {
    const { ended } = await interrupt('IO', 'polite', 'SIGHUP')
    expect(await ended).toEqual({ code: 129, marks: 'ready\nother listener\nreleased it\n', ...quiet })
  })
})

describe('uncaught errors', () => {
  const stray = expect.stringMatching(/^Error: stray\n/)

  test.each(['throws', 'rejects'])('a callback that %s cancels the program, and gives 1', async (scenario) => {
    expect(await start('IO', scenario).ended).toMatchObject({ code: 1, marks: 'released it\n', stderr: stray })
  })

  test.each(['throwsHandled', 'rejectsHandled'])('%s: the program goes on', async (scenario) => {
    expect(await start('IO', scenario).ended).toEqual({ code: 0, marks: 'handled\nreleased it\n', ...quiet })
  })

  test("Node's flag for rejections is obeyed", async () => {
    const env = { NODE_OPTIONS: '--unhandled-rejections=none' }
    expect(await start('IO', 'rejectsBriefly', { env }).ended).toEqual({ code: 0, marks: 'released it\n', ...quiet })
  })

  test('one during the clean-up does not cut it short', async () => {
    const { ended } = await interrupt('IO', 'throwsInRelease', 'SIGTERM')
    expect(await ended).toMatchObject({ code: 1, marks: 'ready\nreleased it\n', stderr: stray })
  })

  test('a program that then cannot be cancelled does not hang', async () => {
    const stderr = expect.stringContaining('the finalizers had not finished 30 s after an uncaught error')
    expect(await start('IO', 'throwsInAcquire', hurried).ended).toMatchObject({ code: 1, stderr })
  })
})

describe('output', () => {
  test.each([
    ['logs', 'stdout'],
    ['pipes', 'stdout'],
    ['pipeline', 'stdout'],
    ['logsErrors', 'stderr'],
  ] as const)('%s: a reader of %s that leaves cancels the program, quietly', async (scenario, stream) => {
    const { child, said, ended } = start('IO', scenario)
    await said('row', stream)
    child[stream]?.destroy()
    expect(await ended).toMatchObject({
      code: 141,
      marks: 'released it\n',
      stderr: expect.stringMatching(/^(row\n)*$/),
    })
  })

  test('unless the program listens for that itself', async () => {
    const { child, said, ended } = start('IO', 'logsHandled')
    child.stdout?.destroy()
    await said('ready\nready\n')
    child.stdin?.end('go\n')
    expect(await ended).toMatchObject({ code: 0, stderr: '' })
  })

  test('a reader that leaves after a success does not spoil it', async () => {
    const { child, said, ended } = start('IO', 'flood', { stdout: 'unread' })
    await said('ready')
    child.stdout?.destroy()
    expect(await ended).toMatchObject({ code: 0, stderr: '' })
  })

  test('output that cannot be written is a failure', async () => {
    // Where there is no device that is always full, a file that is open only for reading does as well.
    const stdout = existsSync('/dev/full') ? openSync('/dev/full', 'w') : openSync(__filename, 'r')
    const ended = await start('IO', 'logsOnce', { stdout }).ended.finally(() => closeSync(stdout))
    expect(ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/ENOSPC|EBADF/) })
  })

  test('a slow reader gets all of it, long after the grace', async () => {
    const { said, read, ended } = start('IO', 'floodAndStray', { ...hurried, stdout: 'unread' })
    await said('ready')
    read('stdout')
    const { code, stdout } = await ended
    expect([code, stdout.length]).toEqual([0, 2_000_000])
  })

  test.each(['flood', 'floodAndWait'])('%s: a signal ends it though the reader has stalled', async (scenario) => {
    const { ended } = await interrupt('IO', scenario, 'SIGTERM', { stdout: 'unread' })
    expect(await ended).toMatchObject({ code: 143, stderr: '' })
  })

  test('after a signal, a reader that keeps reading gets all of it', async () => {
    const { read, ended } = await interrupt('IO', 'floodAndWait', 'SIGTERM', { ...patient, stdout: 'unread' })
    read('stdout')
    const { code, stdout } = await ended
    expect([code, stdout.length]).toEqual([143, 2_000_000])
  })
})
