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
    if (!isEither(either)) throw notAnEither(where, either)
    if (either._tag === 'Left') throw either.left
    return either.right
  })

/**
 * Makes an effect of an fp-ts Task.
 *
 * A rejection or a throw is a failure. A Task cannot be stopped, so a cancel only stops the waiting, and the Task runs
 * on. To wait for it and its own clean-up, wrap this in `uncancellable`.
 *
 * It throws a `TypeError` if `F` is no {@link Async}. Anything but a Task fails the run with one.
 *
 * @example
 * ```ts
 * import * as T from 'fp-ts/lib/Task.js'
 * import { fromTask } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const loadMotto = T.delay(10)(T.of('keep going'))
 *
 * console.log(await IO.runPromise(IO.timeout(fromTask(IO, loadMotto), 60_000))) // => keep going
 * ```
 */
export function fromTask<F, A>(F: Async<F>, task: Task<A>): Kind<F, A> {
  return awaiting('fromTask', F, task, task)
}

/**
 * Makes an effect of an fp-ts TaskEither, which fails with the error of a `Left`.
 *
 * The failure is `unknown`. To keep the type of the `Left`, raise it: `raise.right(fromTask(F, te))`. A rejection, a
 * cancel and a bad argument are treated as in {@link fromTask}.
 *
 * @example
 * ```ts
 * import * as TE from 'fp-ts/lib/TaskEither.js'
 * import { fromTaskEither } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const findUser = (id: number) => (id > 0 ? TE.right(`user ${id}`) : TE.left('no such user'))
 *
 * const findAll = (ids: number[]) =>
 *   IO.parTraverse(ids, (id) => fromTaskEither(IO, findUser(id)), { concurrency: 2 })
 *
 * console.log(await IO.runPromise(findAll([1, 2]))) // => [ 'user 1', 'user 2' ]
 * console.log(await IO.runOutcome(findAll([1, 0]))) // => { _tag: 'Failed', error: 'no such user' }
 * ```
 */
export function fromTaskEither<F, A>(F: Async<F>, te: TaskEither<unknown, A>): Kind<F, A> {
  return unwrapped('fromTaskEither', F, awaiting<F, Either<unknown, A>>('fromTaskEither', F, te, te))
}

/**
 * Makes an effect of an fp-ts ReaderTaskEither and the environment to run it in.
 *
 * It fails and is cancelled like {@link fromTaskEither}.
 *
 * @example
 * ```ts
 * import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
 * import { fromReaderTaskEither } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const address = RTE.asks((env: { host: string }) => `https://${env.host}/users`)
 *
 * const program = fromReaderTaskEither(IO, address, { host: 'example.com' })
 *
 * console.log(await IO.runPromise(program)) // => https://example.com/users
 * ```
 */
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
