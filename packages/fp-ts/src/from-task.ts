import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { describe, expected } from '@polyfx/kernel'
import { isEither, notAnEither } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'
import type { ReaderTaskEither } from 'fp-ts/ReaderTaskEither'
import type { Task } from 'fp-ts/Task'
import type { TaskEither } from 'fp-ts/TaskEither'

/** Calls `task`, and waits for its Promise. `given` is the function that the user passed. */
function awaiting<F, A>(where: string, F: Async<F>, given: unknown, task: () => unknown): Kind<F, A> {
  requireInstance(where, F, 'Async')
  if (typeof given !== 'function') return guards(F).badFunction(where, given) as Kind<F, never>
  return F.effect(() => {
    const promise = task() as PromiseLike<A> | undefined
    if (typeof promise?.then === 'function') return promise
    throw new TypeError(`${where}: a Task gives a Promise when it is called, but this gave ${describe(promise)}`)
  })
}

/** A `map`, and no `chain`, so that a result that has arrived passes even if a cancel is pending. */
const unwrapped = <F, A>(where: string, F: Async<F>, fa: Kind<F, Either<unknown, A>>): Kind<F, A> =>
  F.map(fa, (either) => {
    if (!isEither(either)) throw notAnEither(where, describe(either))
    if (either._tag === 'Left') throw either.left
    return either.right
  })

/**
 * Runs a Task. A rejection or a throw is a failure. A Task cannot be stopped, so a cancel only stops the waiting: wrap
 * this in `uncancellable` to wait for the Task's own clean-up.
 */
export function fromTask<F, A>(F: Async<F>, task: Task<A>): Kind<F, A> {
  return awaiting('fromTask', F, task, task)
}

/**
 * Runs a TaskEither, whose `Left` is the failure. To keep its type, write `raise.right(fromTask(F, te))`. A rejection
 * is a failure too, and a cancel only stops the waiting, as in `fromTask`.
 */
export function fromTaskEither<F, A>(F: Async<F>, te: TaskEither<unknown, A>): Kind<F, A> {
  return unwrapped('fromTaskEither', F, awaiting<F, Either<unknown, A>>('fromTaskEither', F, te, te))
}

/** Runs a ReaderTaskEither in `env`. It fails and is cancelled like `fromTaskEither`. */
export function fromReaderTaskEither<F, R, A>(
  F: Async<F>,
  rte: ReaderTaskEither<R, unknown, A>,
  env: NoInfer<R>,
): Kind<F, A> {
  const where = 'fromReaderTaskEither'
  const task = (): unknown => {
    const te = rte(env)
    if (typeof te === 'function') return te()
    throw expected(where, 'a TaskEither for the environment', te)
  }
  return unwrapped(where, F, awaiting<F, Either<unknown, A>>(where, F, rte, task))
}
