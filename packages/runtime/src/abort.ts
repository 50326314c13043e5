import type { Canceller } from '@polyfx/async'

const watchers = new WeakMap<AbortSignal, Set<Canceller>>()

function onAbort(this: AbortSignal): void {
  watchers.get(this)?.forEach((run) => run.cancel())
}

/**
 * Cancels `run` when `signal` is aborted, until the result is called. All the runs on one signal share one
 * listener, so a thousand of them set off no leak warning.
 */
export function cancelOnAbort(signal: AbortSignal, run: Canceller): () => void {
  const runs = watchers.get(signal) ?? new Set()
  if (runs.size === 0) {
    watchers.set(signal, runs)
    signal.addEventListener('abort', onAbort)
  }
  runs.add(run)
  return () => {
    runs.delete(run)
    if (runs.size === 0) signal.removeEventListener('abort', onAbort)
  }
}
