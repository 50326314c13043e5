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
 * A Task that runs `fa` each time it is called. A Task is not meant to fail, so keep this for effects that do not: a
 * failure is a rejection. `signal` cancels it, and it then rejects with the signal's reason, after the finalizers.
 */
export function toTask<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>, options?: RunOptions): Task<Awaited<A>> {
  const program = checked('toTask', F, fa)
  return () => F.runPromise(program, options)
}

/**
 * A TaskEither that runs `fa` each time it is called. A failure is its `Left`. `signal` cancels it, and the `Left` is
 * then the signal's reason, after the finalizers.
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
 * A ReaderTaskEither that runs the effect which `f` makes of the environment. It fails and is cancelled like
 * `toTaskEither`, and a throw in `f` is a `Left`. If `options` is a function, the environment can supply the signal.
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
