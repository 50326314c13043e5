import type { Async, MonadDefer } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Bracket, MonadError } from '@polyfx/monad-error'

/** The URI of effects of `F` that need an `R`. One that needs less of the environment fits where more is on offer. */
export type ReaderURI<R, F> = string & { readonly _reader: (env: R) => F }

/** An effect of `F` that needs an `R` to run, and gives an `A`. */
export type ReaderK<R, F, A> = Kind<ReaderURI<R, F>, A>

/** What `readerT` adds to the class that it is given. */
export interface ReaderMembers<R, F> {
  /** Gives the environment. Forks and finalizers see the one of the place that made them. Never fails or waits. */
  readonly ask: ReaderK<R, F, R>
  /** Runs `fa` in the environment that the pure function `f` makes of this one. A throw in `f` is as one in `map`. */
  readonly local: <A, Q = R>(fa: ReaderK<Q, F, A>, f: (env: R) => NoInfer<Q>) => ReaderK<R, F, A>
  /** An effect of `F` as one that ignores the environment. Its failure and cancellation pass through. */
  readonly lift: <A>(fa: Kind<F, A>) => ReaderK<R, F, A>
  /** Supplies the environment, which leaves an effect of `F`. Failure and cancellation pass through. */
  readonly provide: <A>(fa: ReaderK<R, F, A>, env: R) => Kind<F, A>
}

/** A `Concurrent` whose effects can read an `R`. They fail, wait and are cancelled exactly as those of `F` do. */
export interface ReaderT<R, F> extends Concurrent<ReaderURI<R, F>>, ReaderMembers<R, F> {}

/** The second call of `readerT`. It gives the class of `F`, up to `Concurrent`: a reader cannot run by itself. */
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
