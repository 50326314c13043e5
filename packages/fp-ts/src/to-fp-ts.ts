import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { IO } from 'fp-ts/IO'
import type { Task } from 'fp-ts/Task'
import { fromTask } from './from-task'

/** The members of fp-ts's FromIO, FromTask, Alt and ChainRec, which {@link toFpTs} adds. */
export interface FpTsClasses<F> {
  /** Calls an fp-ts IO. It fails and is cancelled like `later`. */
  readonly fromIO: <A>(io: IO<A>) => Kind<F, A>
  /** Runs a Task. A rejection is a failure, and a cancel only stops the waiting. */
  readonly fromTask: <A>(task: Task<A>) => Kind<F, A>
  /** If `fa` fails, drops the error and runs `that`. A cancel skips it. */
  readonly alt: <A>(fa: Kind<F, A>, that: () => Kind<F, A>) => Kind<F, A>
  /** fp-ts's name for `tailRecM`. A failure or a cancel ends it. */
  readonly chainRec: <A, B>(a: A, f: (a: A) => Kind<F, Either<A, B>>) => Kind<F, B>
}

/**
 * Returns a copy of `F` that is also fp-ts's FromIO, FromTask, Alt and ChainRec, for code that asks for those.
 *
 * Its effects are those of `F`, and fail and are cancelled alike. You do not need it for fp-ts's Functor, Applicative
 * or Monad, which `F` is already; the three interpreters also fit `Monad1`. No instance is a `FromEither`. It throws a
 * `TypeError` if `F` is no {@link Async}.
 *
 * @example
 * ```ts
 * import { altAll } from 'fp-ts/lib/Alt.js'
 * import { toFpTs } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const fromCache: IO<string> = IO.throwError('not cached')
 * const fromDisk = IO.effect(async () => 'read from disk')
 *
 * const firstThatWorks = altAll(toFpTs(IO))(fromCache)([fromDisk])
 *
 * console.log(await IO.runPromise(firstThatWorks)) // => read from disk
 * ```
 */
export function toFpTs<F, Instance>(F: Instance & Async<F>): Instance & FpTsClasses<F> {
  requireInstance('toFpTs', F, 'Async')
  const { badEffect, badFunction, returned } = guards<F>(F)
  const classes: FpTsClasses<F> = {
    fromIO: F.later,
    fromTask: <A>(task: Task<A>) => fromTask<F, A>(F, task),
    alt: (fa, that) =>
      badEffect('alt', fa) ?? badFunction('alt', that) ?? F.handleErrorWith(fa, () => returned('alt', that, that())),
    chainRec: F.tailRecM,
  }
  return { ...F, ...classes }
}
