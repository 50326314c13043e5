import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { runMain } from 'polyfx/node'
import { onEachInterpreter } from '../../../test/support/interpreters'

const root = join(__dirname, '../../..')
// Outside the repository, so the program finds piscina only if a test points it there.
const folder = mkdtempSync(join(tmpdir(), 'polyfx-main-'))
const program = join(folder, 'main.cjs')
const withPiscina = { NODE_PATH: join(root, 'node_modules') }
const children: ChildProcess[] = []

beforeAll(() => {
  buildSync({
    entryPoints: [join(__dirname, 'fixtures/main.ts')],
    outfile: program,
    tsconfig: join(root, 'tsconfig.json'),
    bundle: true,
    platform: 'node',
    external: ['piscina'],
    supported: { 'dynamic-import': false },
  })
})
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')))
afterAll(() => rmSync(folder, { recursive: true }))

onEachInterpreter('runMain', (_, interpreter) => {
  function start(scenario: string, env: Record<string, string> = {}) {
    const child = spawn(process.execPath, [program, interpreter, scenario, join(__dirname, 'fixtures/tasks.mjs')], {
      env,
    })
    children.push(child)
    const output = { stdout: '', stderr: '' }
    child.stdout.on('data', (chunk) => (output.stdout += chunk))
    child.stderr.on('data', (chunk) => (output.stderr += chunk))
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
    const said = async (line: string) => {
      while (!output.stdout.includes(`${line}\n`)) {
        const early = await Promise.race([once(child.stdout, 'data').then(() => undefined), ended])
        if (early) throw new Error(`The program ended before it said ${line}: ${JSON.stringify(early)}`)
      }
    }
    return { child, ended, said }
  }

  async function interrupt(scenario: string, signal: NodeJS.Signals, env?: Record<string, string>) {
    const running = start(scenario, env)
    await running.said('ready')
    running.child.kill(signal)
    return running
  }

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('%s runs the finalizers, innermost first, and exits with %d', async (signal, code) => {
    const { ended } = await interrupt('finalizers', signal)
    expect(await ended).toEqual({ code, stdout: 'ready\nreleased inner\nreleased outer\n', stderr: '' })
  })

  test('a signal reaches a busy loop', async () => {
    const { ended } = await interrupt('busy', 'SIGINT')
    expect(await ended).toEqual({ code: 130, stdout: 'ready\nreleased busy\n', stderr: '' })
  })

  test('a second signal ends it in the middle of a finalizer', async () => {
    const { child, said, ended } = await interrupt('gated', 'SIGINT')
    await said('releasing')
    child.kill('SIGINT')
    expect(await ended).toEqual({ code: 130, stdout: 'ready\nreleasing\n', stderr: '' })
  })

  test('in a terminal, one Ctrl-C that arrives twice counts once', async () => {
    const { child, said, ended } = await interrupt('gated', 'SIGINT', { AS_TERMINAL: '1' })
    await said('releasing')
    child.kill('SIGINT')
    child.stdin.write('go\n')
    expect(await ended).toEqual({ code: 130, stdout: 'ready\nreleasing\nreleased\n', stderr: '' })
  })

  test('a finalizer that fails after a signal is printed', async () => {
    const { ended } = await interrupt('badFinalizer', 'SIGTERM')
    expect(await ended).toMatchObject({ code: 143, stderr: expect.stringContaining('release failed') })
  })

  test('never keeps the process alive', async () => {
    const { ended } = await interrupt('never', 'SIGINT')
    expect(await ended).toEqual({ code: 130, stdout: 'ready\n', stderr: '' })
  })

  test('a failure is printed with all its causes, after the finalizers, and exits with 1', async () => {
    expect(await start('failure').ended).toEqual({
      code: 1,
      stdout: 'released it\n',
      stderr: expect.stringMatching(/^Error: first\n.*cause.*second.*third.*fourth.*'root'/s),
    })
  })

  test.each([
    ['a failure that is no Error is printed', 'nothing', 1, /^The program failed with: undefined\n$/],
    ['a program that is no effect is named', 'unknown', 1, /^TypeError: runMain: expected an effect/],
    ['a success keeps process.exitCode', 'exitCode', 3, /^$/],
    ['a success exits with 0 though a fiber is left', 'stray', 0, /^$/],
    ['a pool without piscina says what to install', 'square', 1, /piscina is not installed. Run `npm install piscina`/],
  ])('%s', async (_title, scenario, code, stderr) => {
    expect(await start(scenario).ended).toEqual({ code, stdout: '', stderr: expect.stringMatching(stderr) })
  })

  test('all output reaches a pipe before the exit', async () => {
    const { code, stdout } = await start('flood').ended
    expect([code, stdout.length]).toEqual([0, 2_000_000])
  })

  test('a signal stops a pool whose thread is in a busy loop', async () => {
    const { ended } = await interrupt('spin', 'SIGINT', withPiscina)
    expect(await ended).toEqual({ code: 130, stdout: 'ready\n', stderr: '' })
  })
})

test('runMain without an instance throws', () => {
  expect(() => runMain(undefined as never, undefined as never)).toThrow('runMain: expected an instance such as IO')
})
