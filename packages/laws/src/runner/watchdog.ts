/*
 * Names the law in which an instance has hung. A loop that keeps the thread, or that runs on microtasks, starves
 * every timer, and a test runner's own timeout with them. So the watch is kept by another thread, which writes
 * straight to the standard error. Where there is no such thread, as in a browser, nothing is watched.
 */

interface Thread {
  postMessage(message: unknown): void
  on(event: 'error', listener: () => void): void
  unref(): void
  terminate(): unknown
}

type Threads = { Worker: new (source: string, options: object) => Thread }

/** Each message replaces the alarm of its `id`, and one with no `text` only clears it. */
const THREAD_SOURCE = `
const alarms = new Map()
require('node:worker_threads').parentPort.on('message', ({ id, text, ms }) => {
  clearTimeout(alarms.get(id))
  if (text) alarms.set(id, setTimeout(() => require('node:fs').writeSync(2, text), ms))
  else alarms.delete(id)
})`

/** The thread stays this long after a law, so that a suite starts only one. */
const LINGER_MS = 1000

// Taken at load, to be safe from fake timers.
const { setTimeout, clearTimeout } = globalThis

let thread: Thread | undefined
let idleTimer: ReturnType<typeof setTimeout> | undefined
let watching = 0
let lastId = 0

function startThread(): Thread | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(id: string): unknown } }
  try {
    const { Worker } = process?.getBuiltinModule?.('node:worker_threads') as Threads
    // With no flags and no environment, it loads none of the hooks of the test runner.
    const started = new Worker(THREAD_SOURCE, { eval: true, execArgv: [], env: {} })
    started.on('error', () => undefined)
    started.unref()
    return started
  } catch {
    return undefined
  }
}

/** Watches the check of one law. Call `trying` with each set of inputs, and `done` at the end. Never throws. */
export function watch(name: string, ms: number): { trying: (inputs: string) => void; done: () => void } {
  const id = ++lastId
  const trying = (inputs: string): void => {
    const text = `polyfx/laws: "${name}" has hung for ${ms} ms${inputs && `, with ${inputs}`}\n`
    thread?.postMessage({ id, text, ms })
  }
  const done = (): void => {
    thread?.postMessage({ id })
    if (--watching > 0 || !thread) return
    idleTimer = setTimeout(() => {
      thread?.terminate()
      thread = undefined
    }, LINGER_MS)
    ;(idleTimer as { unref?(): void }).unref?.()
  }
  watching++
  clearTimeout(idleTimer)
  thread ??= startThread()
  trying('')
  return { trying, done }
}
