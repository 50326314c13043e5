import type { Canceller } from '@polyfx/async'
import { LinkedList, ListNode } from '@polyfx/kernel'

/** The runs on one signal. Its listener holds them itself, since on workerd's older dates a listener gets no `this`. */
class Watch extends LinkedList<Watcher> {
  readonly onAbort = (): void => this.toArray().forEach((watcher) => watcher.isListed && watcher.run.cancel())

  constructor(readonly signal: AbortSignal) {
    super()
  }
}

/** Only those with a run: an entry that is left to the garbage collector costs more than the run itself. */
const watches = new WeakMap<AbortSignal, Watch>()

/** One run on a signal. */
export class Watcher extends ListNode {
  constructor(
    private readonly watch: Watch,
    readonly run: Canceller,
  ) {
    super()
  }

  /** The signal no longer cancels the run. */
  override leave(): void {
    if (!this.isListed) return
    super.leave()
    const { signal, onAbort, first } = this.watch
    if (first) return
    watches.delete(signal)
    signal.removeEventListener('abort', onAbort)
  }
}

/**
 * Cancels `run` when `signal` is aborted, until the result leaves. All the runs on one signal share one listener, so a
 * thousand of them set off no leak warning.
 */
export function cancelOnAbort(signal: AbortSignal, run: Canceller): Watcher {
  let watch = watches.get(signal)
  if (!watch) {
    watch = new Watch(signal)
    signal.addEventListener('abort', watch.onAbort)
    watches.set(signal, watch)
  }
  return watch.add(new Watcher(watch, run))
}
