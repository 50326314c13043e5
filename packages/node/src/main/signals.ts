import { readFileSync } from 'node:fs'
import { constants } from 'node:os'
import { setImmediate, setTimeout } from 'node:timers'
import { exit } from './exit'
import { onUnhandled } from './fallback'

const ALWAYS = ['SIGINT', 'SIGTERM'] as const

/** These ask a process to stop unless it has another use for them, such as to reload. nodemon sends SIGUSR2. */
const BY_DEFAULT = ['SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK'] as const

/** One request often arrives twice: `timeout` signals a process and then its group, and npm passes on its own. */
const ECHO_MS = 500

/** The code with which a shell reports an end by `signal`. */
export const exitCodeOf = (signal: NodeJS.Signals): number => 128 + constants.signals[signal]

/** Calls `stop` for the first signal that asks the process to stop, and exits at once on a later request. */
export function onStopSignal(stop: (signal: NodeJS.Signals) => void): void {
  let phase: 'unasked' | 'echoing' | 'asked' = 'unasked'
  const receive = (signal: NodeJS.Signals): void => {
    // A terminal that closes is not someone who has run out of patience.
    if (phase === 'asked' && signal !== 'SIGHUP') exit(exitCodeOf(signal))
    if (phase !== 'unasked') return
    phase = 'echoing'
    // An echo that came while a finalizer blocked the thread is read after the timer, but before the immediate.
    setTimeout(() => setImmediate(() => (phase = 'asked')), ECHO_MS).unref()
    stop(signal)
  }
  for (const signal of ALWAYS) process.on(signal, () => receive(signal))
  const ignored = ignoredSignals()
  for (const signal of BY_DEFAULT) {
    const number: number | undefined = constants.signals[signal]
    if (number && !(ignored & (1 << (number - 1)))) onUnhandled(signal, () => receive(signal))
  }
}

/** The signals that this process ignores, as bits. Node starts with none, but Bun and Deno obey `nohup`. */
function ignoredSignals(): number {
  if (!process.versions.bun && !process.versions.deno) return 0
  const mask = /^SigIgn:.*(.{8})$/m.exec(linuxStatus())?.[1]
  // Where the system does not tell, a process with no terminal to print to is taken to ignore SIGHUP.
  return mask ? parseInt(mask, 16) : Number(!process.stdout.isTTY && !process.stderr.isTTY)
}

function linuxStatus(): string {
  const { Deno } = globalThis as { Deno?: { permissions: { querySync(of: object): { state: string } } } }
  try {
    // Deno would otherwise stop to ask the user.
    const mayRead = !Deno || Deno.permissions.querySync({ name: 'read' }).state === 'granted'
    return mayRead ? readFileSync('/proc/self/status', 'latin1') : ''
  } catch {
    return ''
  }
}
