import type { MonadDefer } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { dumpRun, type FiberDump, requireFiber } from '@polyfx/runtime'

/**
 * Lists the live fibers of this run, with what each waits on and at which lines, to show why a program hangs.
 *
 * It disturbs no fiber and never waits. It is cancelled as `later` is. The fibers of other runs are listed too if they
 * share a `Scope` with this one, as with `runInScope`, or hold something that one of its fibers waits for.
 *
 * The result is an array, and `String(dump)` lays it out like a stack trace. In that text:
 *
 * - `2.3` is fiber 3 of another run, such as a request.
 * - `(from 1)` is the fiber that started this one, and a label such as `(Pool's open)` says what polyfx started it for.
 * - `held by` names the fibers that have what this one waits for, in a Pool, Semaphore, Cache, Batcher or Scope. One
 *   that is marked `(ended)` never gave its permit back.
 * - `inside timeout` means that this fiber runs in a `timeout`. The fiber that only waits for it has no entry of its
 *   own, and its lines are shown here.
 * - `releasing after` means that the fiber is in a release, whose source follows. It is shown only under `runMain`, for
 *   a Resource, `$.bracket` or `$.guarantee`.
 *
 * A forked fiber that nothing could ever wake is left out once it has been garbage collected. To name a wait of your
 * own, give its `Canceller` a `waitsOn`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { dumpFibers, Queue } from 'polyfx/std'
 *
 * const program = IO.fx(function* main($) {
 *   const jobs = yield* $(Queue.unbounded(IO))
 *   yield* $.bracket(IO.fork(jobs.take), (worker) => worker.cancel)
 *   yield* $(IO.sleep(10))
 *   return yield* $(dumpFibers(IO))
 * })
 *
 * for (const { id, state, waitsOn } of await IO.runPromise(program)) console.log(id, waitsOn ?? state)
 * // => 1 running
 * // => 2 Queue.take
 * ```
 */
export function dumpFibers<F>(F: MonadDefer<F>): Kind<F, FiberDump> {
  requireInstance('dumpFibers', F, 'MonadDefer')
  // Not `later`, which IO runs without suspending the caller's block. A block that is running cannot say where it is.
  return F.defer(() => {
    const fiber = requireFiber('dumpFibers', F)
    return F.of(dumpRun(fiber.runState, fiber))
  })
}
