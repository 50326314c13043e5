import { TIMEOUT_MS } from '../shared'
import type { Programs } from '../workloads'
import { ask, close, type Connection, open, serving } from './workloads'

// A call looks at the signal before it starts. To listen to it, as a real client does, would cost more.
function call(connection: Connection, value: number, signal: AbortSignal): Promise<number> {
  signal.throwIfAborted()
  return ask(connection, value)
}

async function handle(signal: AbortSignal): Promise<number> {
  const connection = open()
  try {
    const first = await call(connection, 0, signal)
    const [a, b] = await Promise.all([call(connection, first, signal), call(connection, 1, signal)])
    return a + b
  } finally {
    close(connection)
  }
}

async function request(signal: AbortSignal): Promise<number> {
  signal.throwIfAborted()
  const controller = new AbortController()
  const abort = (): void => controller.abort(signal.reason)
  signal.addEventListener('abort', abort)
  const timer = setTimeout(() => controller.abort(new Error('Timed out')), TIMEOUT_MS)
  try {
    return await handle(controller.signal)
  } finally {
    clearTimeout(timer)
    signal.removeEventListener('abort', abort)
  }
}

/** The request in async/await, with one AbortController and a timer. */
export const programs: Programs = serving(request)
