import { execFile, spawn } from 'node:child_process'
import { join } from 'node:path'

// `npm run` describes this repository in the environment, and a user's project has no such settings.
const ours = /^npm_(package_|lifecycle_|config_(local_prefix|loglevel)$)/
const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ours.test(name)))
// The last two keep Bun and Deno from calling home.
const env = { ...inherited, NO_COLOR: '1', DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' }

/** Runs a program in `cwd`, and gives what it printed. A failure rejects with all of its output. */
export const run = (cwd, program, ...args) =>
  new Promise((resolve, reject) => {
    const options = { cwd, env, timeout: 420_000, maxBuffer: 2 ** 26 }
    execFile(program, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}${stdout}`)) : resolve(stdout.trim()),
    )
  })

/** Starts a program in `cwd`. It is killed if it takes more than two minutes. */
export const start = (cwd, program, ...args) =>
  spawn(program, args, { cwd, env, timeout: 120_000, killSignal: 'SIGKILL' })

/** Runs the Node that runs this script. */
export const node = (cwd, ...args) => run(cwd, process.execPath, ...args)

/**
 * Calls an export of the module at `url` in another process, and gives its result as text. It is for work that would
 * hold up the servers and timers of the checks that run beside it.
 */
export function inOwnProcess(url, name, ...args) {
  const call = `(await import(${JSON.stringify(url)})).${name}(...${JSON.stringify(args)})`
  return node(import.meta.dirname, '--input-type=module', '--eval', `console.log((await ${call}) ?? '')`)
}

/** Installs packages in the project at `cwd`. */
export const install = (cwd, ...args) =>
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args)

/** Runs a command that is installed in `cwd`. */
export const installed = (cwd, command, ...args) => run(cwd, join(cwd, 'node_modules/.bin', command), ...args)
