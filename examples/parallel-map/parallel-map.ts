import type { Concurrent, Fiber, Kind } from 'polyfx'

// Two ways to build a parallel map from fibers. For real work use F.parTraverse, which also has a limit, and notices
// a failure at once, where these notice it when its turn to be joined comes.

export type ParallelMap = <F, A, B>(
  F: Concurrent<F>,
  items: ReadonlyArray<A>,
  f: (item: A) => Kind<F, B>,
) => Kind<F, B[]>

/** `defer` moves a throw in `f` into its fiber, so that it cannot stop the forking halfway. */
const forkAll = <F, A, B>(F: Concurrent<F>, items: ReadonlyArray<A>, f: (item: A) => Kind<F, B>) =>
  F.traverse(items, (item) => F.fork(F.defer(() => f(item))))

const joinAll = <F, B>(F: Concurrent<F>, fibers: Fiber<F, B>[]) => F.traverse(fibers, (fiber) => fiber.join)

/** A fiber outlives the one that forked it. So a cancel or a failure stops the waiting here, but not the work. */
export const leakyParallelMap: ParallelMap = (F, items, f) =>
  F.chain(forkAll(F, items, f), (fibers) => joinAll(F, fibers))

/** The fibers are a resource. However the waiting ends, those that still run are cancelled and waited for. */
export const parallelMap: ParallelMap = (F, items, f) =>
  F.bracket(
    forkAll(F, items, f),
    (fibers) => joinAll(F, fibers),
    // Each cancel gets a fiber too, so that one slow finalizer does not leave the others running meanwhile.
    (fibers) =>
      F.chain(
        forkAll(F, fibers, (fiber) => fiber.cancel),
        (cancels) => joinAll(F, cancels),
      ),
  )
