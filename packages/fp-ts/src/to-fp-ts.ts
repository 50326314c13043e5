import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { IO } from 'fp-ts/IO'
import type { Task } from 'fp-ts/Task'
import { fromTask } from './from-task'

/** The members of fp-ts's FromIO, FromTask, Alt and ChainRec. */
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
 * A copy of `F` that is also fp-ts's FromIO, FromTask, Alt and ChainRec, for code that is written against those. Its
 * effects are those of `F`, and fail and are cancelled alike. Throws a `TypeError` if `F` is not an `Async`.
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
