import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { root } from '../../github/test/run-script'

/** Runs a file in a process of its own, as the npm script does. Postgres starts sooner without V8's optimiser. */
export function launch(file: string, args: string[]) {
  const flags = ['--liftoff-only', '--import', 'tsx']
  const child = spawn(process.execPath, [...flags, file, ...args], {
    cwd: root,
    timeout: 200_000,
    killSignal: 'SIGKILL',
  })
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text))
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))

  /** The first match in its output, once there is one. */
  const printed = (pattern: RegExp, stream: 'stdout' | 'stderr' = 'stdout') =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output[stream])
        if (match) resolve(match)
        else child[stream].once('data', look)
      }
      look()
      void ended.then(({ stderr }) => reject(new Error(`It ended without printing ${pattern}\n${stderr}`)))
    })

  return { child, ended, printed }
}

/** Runs the service on a free port. `orders()` gives the URL of its orders, once it listens. */
export function launchService(...flags: string[]) {
  const service = launch('examples/service/main.ts', ['--port', '0', ...flags])
  return { ...service, orders: async () => `${(await service.printed(/Listening on (\S+)\. /))[1]}/orders` }
}

export type Service = ReturnType<typeof launchService>

/** Waits for a state that sends no event. */
export async function until(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  for (const giveUp = performance.now() + 30_000; !(await holds()); await setTimeout(10)) {
    if (performance.now() > giveUp) throw new Error(`Gave up waiting until ${what}`)
  }
}

/** The lines of JSON in `text`. */
export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line))
