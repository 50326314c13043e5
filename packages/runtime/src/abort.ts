import type { Canceller } from '@polyfx/async'

/** The runs on one signal. It holds them itself, since on workerd's older dates a listener gets no `this`. */
interface Watch {
  readonly runs: Set<Canceller>
  readonly onAbort: () => void
}

const watches = new WeakMap<AbortSignal, Watch>()

function watch(signal: AbortSignal): Watch {
  const runs = new Set<Canceller>()
  const made = { runs, onAbort: () => runs.forEach((run) => run.cancel()) }
  watches.set(signal, made)
  return made
}

/**
 * Cancels `run` when `signal` is aborted, until the result is called. All the runs on one signal share one
 * listener, so a thousand of them set off no leak warning.
 */
export function cancelOnAbort(signal: AbortSignal, run: Canceller): () => void {
  const { runs, onAbort } = watches.get(signal) ?? watch(signal)
  if (runs.size === 0) signal.addEventListener('abort', onAbort)
  runs.add(run)
  return () => {
    runs.delete(run)
    if (runs.size === 0) signal.removeEventListener('abort', onAbort)
  }
}
