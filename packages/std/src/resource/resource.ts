import { background, cancellable, lift, make, of } from './constructors'
import { fromDisposable, open } from './disposable'
import { monad } from './monad'
import { parStruct, parTraverse, parTupled } from './parallel'
import type * as types from './types'

/** A recipe for acquiring an `A` and releasing it again, exactly once, after a success, a failure or a cancel. */
export type Resource<F, A> = types.Resource<F, A>

/** Makes Resources. Nothing is acquired until one is used. */
export const Resource = {
  /**
   * Pairs an acquire with its release, which is told how the use ended. Neither can be cancelled. If `acquire`
   * fails, `release` does not run.
   */
  make,
  /**
   * Like `make`, but `acquire` can be cancelled, and then `release` does not run. It is for one step that gives
   * all or nothing, such as the wait for a permit.
   */
  cancellable,
  /** A value with nothing to release. Never fails. */
  of,
  /** An effect as a step of acquiring, with nothing to release. It can fail and be cancelled as usual. */
  lift,
  /**
   * Runs `fa` as a fiber while the Resource is held. The release cancels it and waits for its finalizers. Its
   * failure does not stop the use: it goes to whoever joins, or else is reported.
   */
  background,
  /**
   * Like `make`, for a value with `Symbol.asyncDispose` or, failing that, `Symbol.dispose`. A value with neither is
   * a failure.
   */
  fromDisposable,
  /**
   * Acquires now, for `await using` or a later `close()`. Rejects, with nothing left held, if acquiring fails or
   * `signal` is aborted meanwhile. Once it has resolved, `signal` does nothing.
   */
  open,
  /** Acquires the Resources at once, and gives a tuple. Fails, is cancelled and releases like `parTraverse`. */
  parTupled,
  /** Acquires a record's Resources at once, and gives a record. Fails, is cancelled and releases like `parTraverse`. */
  parStruct,
  /**
   * Acquires a Resource for each item in a rolling pool. After a failure or a cancel, acquires that have begun
   * finish and all are released. Releases run one at a time, the last acquired first.
   */
  parTraverse,
  /** The `MonadError` instance of the Resources of `F`, with `fx`, `traverse`, `struct` and the rest. */
  monad,
} as const
