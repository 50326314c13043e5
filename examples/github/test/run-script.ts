import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

export const root = join(__dirname, '../../..')

/** Starts an example in a real process, as its npm script does, but on the sources of polyfx. */
export function runScript(file: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const tsx = join(root, 'node_modules/tsx/dist/cli.mjs')
  const child = spawn(process.execPath, [tsx, '--tsconfig', 'tsconfig.json', file, ...args], {
    cwd: root,
    env: { ...process.env, GITHUB_TOKEN: '', ...env },
    timeout: 50_000,
  })
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text))
  return { child, ended: once(child, 'close').then(([code]) => ({ code, ...output })) }
}
