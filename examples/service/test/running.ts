import { spawn } from 'node:child_process'
import { once } from 'node:events'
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
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout)
        if (match) resolve(match)
        else child.stdout.once('data', look)
      }
      look()
      void ended.then(({ stderr }) => reject(new Error(`It ended without printing ${pattern}\n${stderr}`)))
    })

  return { child, ended, printed }
}

/** The lines of JSON in `text`. */
export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line))
