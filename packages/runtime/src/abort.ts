import type { Canceller } from '@polyfx/async'

/** The runs on one signal. It holds them itself, since on workerd's older dates a listener gets no `this`. */
interface Watch {
  readonly runs: Set<Canceller>
  readonly onAbort: () => void
}

/** Only the signals that have a run: to leave an entry to the garbage collector costs more than the run itself. */
const watches = new WeakMap<AbortSignal, Watch>()

function watch(signal: AbortSignal): Watch {
  const runs = new Set<Canceller>()
  const made = { runs, onAbort: () => runs.forEach((run) => run.cancel()) }
  signal.addEventListener('abort', made.onAbort)
  watches.set(signal, made)
  return made
}

/**
 * Cancels `run` when `signal` is aborted, until the result is called. All the runs on one signal share one
 * listener, so a thousand of them set off no leak warning.
 */
export function cancelOnAbort(signal: AbortSignal, run: Canceller): () => void {
  const { runs, onAbort } = watches.get(signal) ?? watch(signal)
  runs.add(run)
  return () => {
    if (!runs.delete(run) || runs.size > 0) return
    watches.delete(signal)
    signal.removeEventListener('abort', onAbort)
  }
}
