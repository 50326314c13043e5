import type { Kind } from '@polyfx/functor'
import type { Binder, Bound, EitherBinder, Fx, FxEither } from '@polyfx/monad'
import type { MonadError, MonadErrorPrimitive } from './monad-error'
import type { Outcome } from './outcome'

/** Makes `fa` as cancellable as it would be outside the mask that gave this `poll`. Under any other mask it does nothing. */
export type Poll<F> = <A>(fa: Kind<F, A>) => Kind<F, A>

/** The `$` of `fx` from `Bracket` up. What it holds is released when the block ends, last first. */
export interface BracketBinder<F> extends Binder<F> {
  /** `bracketCase` over the rest of the block. A failure of `acquire` is thrown at the `yield*`. */
  readonly bracket: <A>(
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Bound<F, A>
  /** `guarantee` over the rest of the block: `finalizer` runs after success, failure or a cancel. */
  readonly guarantee: (finalizer: Kind<F, unknown>) => Bound<F, void>
}

/**
 * Effects that can be cancelled, and that clean up however they end.
 *
 * - `uncancellable(poll => poll(fa)) ≡ fa`
 * - `uncancellable(() => uncancellable(() => fa)) ≡ uncancellable(() => fa)`
 * - `uncancellable(() => onCancel(fa, fin)) ≡ uncancellable(() => fa)`
 * - `bracket(acquire, use, () => unit) ≡ chain(uncancellable(() => acquire), use)`
 * - If `acquire` succeeds, `release` runs exactly once, before anything that follows.
 */
export interface Bracket<F> extends MonadError<F> {
  /** Holds off cancellation while the body runs, except in what `poll` wraps. A failure passes through. */
  readonly uncancellable: <A>(body: (poll: Poll<F>) => Kind<F, A>) => Kind<F, A>
  /** Runs `finalizer`, uncancellably, only if `fa` is cancelled. If it fails, its error is reported. */
  readonly onCancel: <A>(fa: Kind<F, A>, finalizer: Kind<F, unknown>) => Kind<F, A>
  /** Hands an error that has nowhere else to go to the runtime's `reportError`. Never fails. */
  readonly reportError: (error: unknown) => Kind<F, void>
  /**
   * Acquires, uses and releases. Only `use` can be cancelled, and `release` runs however it ends. If `release`
   * fails after a success, that is the result; after a failure or a cancel, its error is reported.
   */
  readonly bracket: <A, B>(
    acquire: Kind<F, A>,
    use: (resource: A) => Kind<F, B>,
    release: (resource: A) => Kind<F, unknown>,
  ) => Kind<F, B>
  /** Like `bracket`, and `release` is told whether `use` completed, failed or was cancelled. */
  readonly bracketCase: <A, B>(
    acquire: Kind<F, A>,
    use: (resource: A) => Kind<F, B>,
    release: (resource: A, outcome: Outcome<B>) => Kind<F, unknown>,
  ) => Kind<F, B>
  /** Runs `finalizer` after `fa` succeeds, fails or is cancelled, as `bracket` runs its release. */
  readonly guarantee: <A>(fa: Kind<F, A>, finalizer: Kind<F, unknown>) => Kind<F, A>
  /** Like `guarantee`, and `finalizer` is told whether `fa` completed, failed or was cancelled. */
  readonly guaranteeCase: <A>(fa: Kind<F, A>, finalizer: (outcome: Outcome<A>) => Kind<F, unknown>) => Kind<F, A>
  /**
   * Runs a generator, in which `yield* $(fa)` binds an effect. Its `catch` and `finally` see failures. A cancel
   * closes it: plain code in `finally` runs, then what `$.bracket` and `$.guarantee` hold is released.
   */
  readonly fx: Fx<F, BracketBinder<F>>
  /**
   * Like `fx`, with `$.either` and `$.right`. The first `Left` closes the generator and is the result. That is a
   * success: a release is told `Completed`, with the `Left` as its value. To roll back, use `withRaise`.
   */
  readonly fxEither: FxEither<F, BracketBinder<F> & EitherBinder<F>>
}

/** The names of `Bracket`'s primitives. */
export type BracketPrimitive = MonadErrorPrimitive | 'uncancellable' | 'onCancel' | 'reportError'
