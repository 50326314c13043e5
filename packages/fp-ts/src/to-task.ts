import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { left, right } from '@polyfx/monad'
import type { ReaderTaskEither } from 'fp-ts/ReaderTaskEither'
import type { Task } from 'fp-ts/Task'
import type { TaskEither } from 'fp-ts/TaskEither'

/** `fa`, or the failure that says why it is no effect. Throws if `F` cannot run one. */
function checked<F, A>(where: string, F: ConcurrentEffect<F>, fa: Kind<F, A>): Kind<F, A> {
  requireInstance(where, F, 'ConcurrentEffect')
  return F.isEffect(fa) ? fa : (guards(F).badEffect(where, fa) ?? fa)
}

/**
 * Makes an fp-ts Task that runs `fa` each time it is called.
 *
 * A Task is not meant to fail, so keep this for effects that do not: a failure is a rejection. `options.signal` cancels
 * the run, and after the finalizers the Task rejects with the signal's reason.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. With any other bad argument, the Task rejects.
 *
 * @example
 * ```ts
 * import * as T from 'fp-ts/lib/Task.js'
 * import { toTask } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const slowMotto = IO.as(IO.sleep(60_000), 'keep going')
 * const motto = toTask(IO, IO.timeoutTo(slowMotto, 10, IO.of('no motto today')))
 *
 * console.log(await T.map((text: string) => `${text}!`)(motto)()) // => no motto today!
 * ```
 */
export function toTask<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>, options?: RunOptions): Task<Awaited<A>> {
  const program = checked('toTask', F, fa)
  return () => F.runPromise(program, options)
}

/**
 * Makes an fp-ts TaskEither that runs `fa` each time it is called, and whose `Left` is the failure.
 *
 * `options.signal` cancels the run, and after the finalizers the `Left` is the signal's reason. For a typed `Left`,
 * convert a `withRaise`, name the `unknown` failure with `TE.mapLeft`, and join the two with
 * `TE.flatMapEither(identity)`.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. If `fa` is no effect, that error is the `Left`, and
 * with bad `options` the Task rejects.
 *
 * @example
 * ```ts
 * import { pipe } from 'fp-ts/lib/function.js'
 * import * as TE from 'fp-ts/lib/TaskEither.js'
 * import { toTaskEither } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const report = pipe(toTaskEither(IO, IO.timeout(IO.sleep(60_000), 10)), TE.mapLeft(String))
 *
 * console.log(await report()) // => { _tag: 'Left', left: 'TimeoutError: Timed out after 10 ms' }
 * ```
 */
export function toTaskEither<F, A>(
  F: ConcurrentEffect<F>,
  fa: Kind<F, A>,
  options?: RunOptions,
): TaskEither<unknown, A> {
  const program = checked('toTaskEither', F, fa)
  return () =>
    F.runOutcome(program, options).then((outcome) => {
      if (outcome._tag === 'Completed') return right(outcome.value)
      return left(outcome._tag === 'Failed' ? outcome.error : options?.signal?.reason)
    })
}

/**
 * Makes an fp-ts ReaderTaskEither that runs the effect which `f` returns for the environment.
 *
 * It fails and is cancelled like {@link toTaskEither}, and a throw in `f` is a `Left`. `options` can be a function, so
 * that the environment supplies the signal. It throws a `TypeError` if `F` is no {@link ConcurrentEffect}.
 *
 * @example
 * ```ts
 * import { toReaderTaskEither } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * type Env = { user: string; signal?: AbortSignal }
 *
 * const greet = toReaderTaskEither(
 *   IO,
 *   ({ user }: Env) => IO.as(IO.sleep(10), `hello, ${user}`),
 *   ({ signal }) => ({ signal }),
 * )
 *
 * const signal = AbortSignal.abort('gone')
 * console.log(await greet({ user: 'admin' })()) // => { _tag: 'Right', right: 'hello, admin' }
 * console.log(await greet({ user: 'admin', signal })()) // => { _tag: 'Left', left: 'gone' }
 * ```
 */
export function toReaderTaskEither<F, R, A>(
  F: ConcurrentEffect<F>,
  f: (env: R) => Kind<F, A>,
  options?: RunOptions | ((env: R) => RunOptions),
): ReaderTaskEither<R, unknown, A> {
  const where = 'toReaderTaskEither'
  requireInstance(where, F, 'ConcurrentEffect')
  const { badFunction, returned } = guards(F)
  const misuse = badFunction(where, f)
  return (env) =>
    toTaskEither(
      F,
      misuse ?? F.defer(() => returned(where, f, f(env))),
      typeof options === 'function' ? options(env) : options,
    )
}
