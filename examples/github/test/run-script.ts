import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

export const root = join(__dirname, '../../..')

/**
 * Starts an example in a real process, on the sources of polyfx. It does without the `tsx` command, which kills a
 * child that has not acknowledged a signal in 30 ms.
 */
export function runScript(file: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', file, ...args], {
    cwd: root,
    env: { ...process.env, TSX_TSCONFIG_PATH: join(root, 'tsconfig.json'), GITHUB_TOKEN: '', ...env },
    timeout: 50_000,
  })
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text))
  return { child, ended: once(child, 'close').then(([code]) => ({ code, ...output })) }
}
