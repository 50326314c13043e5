import type { Async, MonadDefer } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Bracket, MonadError } from '@polyfx/monad-error'

/** The name in types of the effects of `readerT<R>()(F)`, as `URI` is that of IO's effects. */
export type ReaderURI<R, F> = string & { readonly _reader: (env: R) => F }

/**
 * An effect of `readerT`, which needs an environment `R` to run on `F`, and returns an `A`.
 *
 * One that needs less of the environment can be used where more is on offer.
 */
export type ReaderK<R, F, A> = Kind<ReaderURI<R, F>, A>

/** The four members that `readerT` adds to those of the instance that it is given. */
export interface ReaderMembers<R, F> {
  /** Returns the environment. A fork or a finalizer sees that of the place that made it. Never fails or waits. */
  readonly ask: ReaderK<R, F, R>
  /**
   * Runs `fa` in the environment that `f` makes from the present one, which may be of another type. `f` must have no
   * side effects. A throw in it is treated as one in `map` is.
   */
  readonly local: <A, Q = R>(fa: ReaderK<Q, F, A>, f: (env: R) => NoInfer<Q>) => ReaderK<R, F, A>
  /**
   * Turns an effect of `F` into one of the reader, which ignores the environment. Failure and cancellation pass
   * through.
   */
  readonly lift: <A>(fa: Kind<F, A>) => ReaderK<R, F, A>
  /** Supplies the environment, and returns an effect of `F` that you can run. Failure and cancellation pass through. */
  readonly provide: <A>(fa: ReaderK<R, F, A>, env: R) => Kind<F, A>
}

/** What `readerT<R>()(F)` returns for a `Concurrent` `F`: a `Concurrent` whose effects can read an `R`. */
export interface ReaderT<R, F> extends Concurrent<ReaderURI<R, F>>, ReaderMembers<R, F> {}

/**
 * What `readerT<R>()` returns: the function that takes `F`.
 *
 * Its result has the typeclass of `F`, up to `Concurrent`. It has no `runPromise`, as an effect cannot run until it has
 * an environment.
 */
export interface ReaderOver<R> {
  // One signature, because `pipe` and `map` cannot infer `F` through overloads. The class is told by the names of the
  // members, as a condition on the instance's own type would not resolve in generic code.
  <F, E = unknown, Names extends PropertyKey = never>(
    F: Monad<F> & Partial<Pick<MonadError<F, E>, 'throwError'>> & { readonly [Name in Names]?: unknown },
  ): ReaderOfClass<R, F, E, Names>
}

/**
 * The reader of the highest class whose members are all among `Names`. Explicit type arguments leave that empty, and
 * then the result fits every class.
 */
type ReaderOfClass<R, F, E, Names> = [Names] extends [never]
  ? Omit<MonadError<ReaderURI<R, F>, E>, 'fx' | 'fxEither'> & ReaderT<R, F>
  : keyof Concurrent<F> extends Names
    ? ReaderT<R, F>
    : LowerClass<ReaderURI<R, F>, E, Names> & ReaderMembers<R, F>

type LowerClass<F, E, Names> = keyof Async<F> extends Names
  ? Async<F>
  : keyof MonadDefer<F> extends Names
    ? MonadDefer<F>
    : keyof Bracket<F> extends Names
      ? Bracket<F>
      : keyof MonadError<F, E> extends Names
        ? MonadError<F, E>
        : Monad<F>
