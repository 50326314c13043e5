import type { MonadDefer } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { dumpRun, type FiberDump, requireFiber } from '@polyfx/runtime'

/**
 * Gives the live fibers of this run: what each waits on, and at which lines. Those of other runs follow, if they share a
 * Scope with this one, as with `runInScope`, or hold what one of its fibers wants. It disturbs none, never waits,
 * and is cancelled like `later`. A fiber that nothing could ever wake is left out once it has been garbage collected.
 */
export function dumpFibers<F>(F: MonadDefer<F>): Kind<F, FiberDump> {
  requireInstance('dumpFibers', F, 'MonadDefer')
  // Not `later`, which IO runs without suspending the caller's block. A block that is running cannot say where it is.
  return F.defer(() => {
    const fiber = requireFiber('dumpFibers', F)
    return F.of(dumpRun(fiber.runState, fiber))
  })
}
