import type { Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'

/**
 * What an `fx` generator yields. `E` is the `Left` that it may stop with. Name it to type a helper generator:
 * `function* helper<F>($: Binder<F>): Generator<Step<F>, number>`.
 */
export interface Step<F, E = never> {
  readonly _step: { readonly URI: F; readonly left: E }
}

/** What `$` returns. Nothing runs until `yield*` is applied to it, which gives the `A` or throws the failure. */
export interface Bound<F, A, E = never> {
  [Symbol.iterator](): Iterator<Step<F, E>, A, unknown>
}

/** The `$` of `fx`. */
export interface Binder<F> {
  /** Binds `fa`. Its failure is thrown at the `yield*`; its cancellation closes the generator. */
  <A>(fa: Kind<F, A>): Bound<F, A>
  /** The same for a choice between effects of different types, such as `ready ? fa : F.unit`. */
  <T extends Kind<F, unknown>>(fa: T): Bound<F, T['_A']>
}

/** The `$` of `fxEither`. */
export interface EitherBinder<F> extends Binder<F> {
  /** Gives the value of a `Right`, or ends the block with the `Left`. */
  readonly either: <T extends Either<unknown, unknown>>(either: T) => Bound<F, RightOf<T>, LeftOf<T>>
  /** Binds `fa` as `$` does, then treats its result as `$.either` does. */
  readonly right: <T extends Either<unknown, unknown>>(fa: Kind<F, T>) => Bound<F, RightOf<T>, LeftOf<T>>
}

/** The error side of an `Either` type. */
export type LeftOf<T> = T extends { readonly _tag: 'Left'; readonly left: infer E } ? E : never

/** The value side of an `Either` type. */
export type RightOf<T> = T extends { readonly _tag: 'Right'; readonly right: infer A } ? A : never

/** The type of `fx`, for a given `$`. */
export type Fx<F, $> = <A>(body: ($: $) => Generator<Step<F>, A, unknown>) => Kind<F, A>

/** The type of `fxEither`, for a given `$`. Its error type is the union of every `Left` that the block binds. */
export type FxEither<F, $> = <S extends Step<F, unknown>, A>(
  body: ($: $) => Generator<S, A, unknown>,
) => Kind<F, Either<S['_step']['left'], A>>
