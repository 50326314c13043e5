import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Readable } from 'node:stream'
import { buildSync } from 'esbuild'

const root = join(__dirname, '../../..')

export const withPiscina = { NODE_PATH: join(root, 'node_modules') }

interface Settings {
  env?: Record<string, string>
  file?: string
  /** A descriptor to print to, or `'unread'` for a pipe that nobody reads yet. */
  stdout?: number | 'unread'
}

/** Bundles fixtures/main.ts for the tests of one file, and gives the ways to start it. */
export function useMainFixture() {
  // Outside the repository, so the program finds piscina only if a test points it there.
  const folder = mkdtempSync(join(tmpdir(), 'polyfx-main-'))
  const program = join(folder, 'main.cjs')
  const children: ChildProcess[] = []

  beforeAll(() => {
    buildSync({
      entryPoints: [join(__dirname, 'fixtures/main.ts')],
      outfile: program,
      tsconfig: join(root, 'tsconfig.json'),
      bundle: true,
      platform: 'node',
      sourcemap: true,
      external: ['piscina'],
      supported: { 'dynamic-import': false },
    })
  })
  afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')))
  afterAll(() => rmSync(folder, { recursive: true }))

  function start(interpreter: string, scenario: string, settings: Settings = {}) {
    const { env = {}, file = join(__dirname, 'fixtures/tasks.mjs'), stdout } = settings
    const child = spawn(process.execPath, [program, interpreter, scenario, file], {
      env,
      stdio: ['pipe', typeof stdout === 'number' ? stdout : 'pipe', 'pipe', 'pipe'],
    })
    children.push(child)
    const output = { marks: '', stdout: '', stderr: '' }
    const streams = { marks: child.stdio[3] as Readable, stdout: child.stdout, stderr: child.stderr }
    const read = (name: keyof typeof output) => streams[name]?.on('data', (chunk) => (output[name] += chunk))
    read('marks')
    read('stderr')
    if (stdout !== 'unread') read('stdout')
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
    const said = async (text: string, name: keyof typeof output = 'marks') => {
      while (!output[name].includes(text)) {
        const early = await Promise.race([once(streams[name]!, 'data').then(() => undefined), ended])
        if (early) throw new Error(`The program ended before it said ${text}: ${JSON.stringify(early)}`)
      }
    }
    return { child, ended, said, read }
  }

  async function interrupt(interpreter: string, scenario: string, signal: NodeJS.Signals, settings?: Settings) {
    const running = start(interpreter, scenario, settings)
    await running.said('ready')
    running.child.kill(signal)
    return running
  }

  return { folder, start, interrupt }
}
