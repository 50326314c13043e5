import type { Executor } from '@polyfx/async'
import type { Concurrent, ParOptions, RacePair } from '@polyfx/concurrent'
import type { Applicative, Functor, Kind, ValueOf, ValuesOf } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { MonadError, Outcome } from '@polyfx/monad-error'
import type { Either } from 'fp-ts/Either'

// Each member fails and is cancelled exactly as the member of the same name that takes its data first.

/** What `pipeable` returns for a {@link Functor}: its operations, with the effect last. */
export interface PipeableFunctor<F> extends Pick<Functor<F>, 'asUnit'> {
  readonly map: <A, B>(f: (a: A) => B) => (fa: Kind<F, A>) => Kind<F, B>
  readonly as: <B>(b: B) => (fa: Kind<F, unknown>) => Kind<F, B>
}

/** What `pipeable` returns for an {@link Applicative}: its operations, with the effect or the items last. */
export interface PipeableApplicative<F> extends PipeableFunctor<F>, Pick<Applicative<F>, 'struct'> {
  readonly ap: <A>(fa: Kind<F, A>) => <B>(fab: Kind<F, (a: A) => B>) => Kind<F, B>
  readonly tupled: <T extends ReadonlyArray<Kind<F, unknown>>>(
    ...others: T
  ) => <A>(fa: Kind<F, A>) => Kind<F, [A, ...ValuesOf<T>]>
  readonly traverse: <A, B>(f: (a: A, index: number) => Kind<F, B>) => (items: Iterable<A>) => Kind<F, B[]>
  readonly when: (condition: boolean) => (fa: Kind<F, unknown>) => Kind<F, void>
}

/** What `pipeable` returns for a {@link Monad}: its operations, with the effect last. */
export interface PipeableMonad<F> extends PipeableApplicative<F>, Pick<Monad<F>, 'flatten' | 'forever'> {
  readonly chain: <A, B>(f: (a: A) => Kind<F, B>) => (fa: Kind<F, A>) => Kind<F, B>
  readonly flatMap: PipeableMonad<F>['chain']
  readonly tap: <A>(f: (a: A) => Kind<F, unknown>) => (fa: Kind<F, A>) => Kind<F, A>
  readonly followedBy: <B>(fb: Kind<F, B>) => (fa: Kind<F, unknown>) => Kind<F, B>
  readonly tailRecM: <A, B>(f: (a: A) => Kind<F, Either<A, B>>) => (a: A) => Kind<F, B>
}

/** What `pipeable` returns for a {@link MonadError}: its operations, with the effect last. */
export interface PipeableMonadError<F, E = unknown>
  extends PipeableMonad<F>, Pick<MonadError<F, E>, 'attempt' | 'fromEither'> {
  readonly handleErrorWith: <B>(f: (error: E) => Kind<F, B>) => <A>(fa: Kind<F, A>) => Kind<F, A | B>
  readonly handleError: <B>(f: (error: E) => B) => <A>(fa: Kind<F, A>) => Kind<F, A | B>
  readonly mapError: (f: (error: E) => E) => <A>(fa: Kind<F, A>) => Kind<F, A>
  readonly onError: (f: (error: E) => Kind<F, unknown>) => <A>(fa: Kind<F, A>) => Kind<F, A>
  readonly ensure: {
    <A, B extends A>(predicate: (a: A) => a is B, onFalse: (a: A) => E): (fa: Kind<F, A>) => Kind<F, B>
    <A>(predicate: (a: A) => boolean, onFalse: (a: A) => E): (fa: Kind<F, A>) => Kind<F, A>
  }
  readonly redeem: <A, B, C = B>(
    onFailure: (error: E) => B,
    onSuccess: (a: A) => C,
  ) => (fa: Kind<F, A>) => Kind<F, B | C>
  readonly redeemWith: <A, B, C = B>(
    onFailure: (error: E) => Kind<F, B>,
    onSuccess: (a: A) => Kind<F, C>,
  ) => (fa: Kind<F, A>) => Kind<F, B | C>
}

/** What `pipeable` returns for a `Bracket` or a `MonadDefer`: its operations, with the effect last. */
export interface PipeableBracket<F> extends PipeableMonadError<F> {
  readonly onCancel: (finalizer: Kind<F, unknown>) => <A>(fa: Kind<F, A>) => Kind<F, A>
  readonly bracket: <A, B>(
    use: (resource: A) => Kind<F, B>,
    release: (resource: A) => Kind<F, unknown>,
  ) => (acquire: Kind<F, A>) => Kind<F, B>
  readonly bracketCase: <A, B>(
    use: (resource: A) => Kind<F, B>,
    release: (resource: A, outcome: Outcome<B>) => Kind<F, unknown>,
  ) => (acquire: Kind<F, A>) => Kind<F, B>
  readonly guarantee: (finalizer: Kind<F, unknown>) => <A>(fa: Kind<F, A>) => Kind<F, A>
  readonly guaranteeCase: <A>(finalizer: (outcome: Outcome<A>) => Kind<F, unknown>) => (fa: Kind<F, A>) => Kind<F, A>
}

/** What `pipeable` returns for an `Async` or an `Effect`: its operations, with the effect last. */
export interface PipeableAsync<F> extends PipeableBracket<F> {
  readonly continueOn: (executor: Executor) => <A>(fa: Kind<F, A>) => Kind<F, A>
}

/** What `pipeable` returns for a {@link Concurrent} or an interpreter: its operations, with the effect last. */
export interface PipeableConcurrent<F> extends PipeableAsync<F>, Pick<Concurrent<F>, 'fork' | 'parStruct' | 'memoize'> {
  readonly race: <T extends ReadonlyArray<Kind<F, unknown>>>(
    ...others: T
  ) => <A>(fa: Kind<F, A>) => Kind<F, A | ValueOf<T[number]>>
  readonly racePair: <B>(fb: Kind<F, B>) => <A>(fa: Kind<F, A>) => Kind<F, RacePair<F, A, B>>
  readonly parTupled: PipeableApplicative<F>['tupled']
  readonly parTraverse: <A, B>(
    f: (a: A, index: number) => Kind<F, B>,
    options?: ParOptions,
  ) => (items: Iterable<A>) => Kind<F, B[]>
  readonly timeout: (ms: number) => <A>(fa: Kind<F, A>) => Kind<F, A>
  readonly timeoutTo: <B>(ms: number, fallback: Kind<F, B>) => <A>(fa: Kind<F, A>) => Kind<F, A | B>
}
