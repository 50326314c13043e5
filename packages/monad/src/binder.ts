import type { Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'

/**
 * What the generator of a block yields.
 *
 * You need it only to write the type of a helper generator:
 * `function* helper<F>($: Binder<F>): Generator<Step<F>, number>`. In `fxEither`, `E` is the `Left` that it may stop
 * with.
 */
export interface Step<F, E = never> {
  readonly _step: { readonly URI: F; readonly left: E }
}

/**
 * What `$(…)` returns, to be used with `yield*`.
 *
 * The `yield*` runs the effect, and gives the `A` or throws the failure. Without it nothing runs, and an error that
 * says so goes to `reportError` when the block returns.
 */
export interface Bound<F, A, E = never> {
  [Symbol.iterator](): Iterator<Step<F, E>, A, unknown>
}

/** The `$` that the generator of `fx` or `fn` is given: `yield* $(effect)` is its `await`. */
export interface Binder<F> {
  /** With `yield*`, runs `fa` and gives its result. A failure is thrown there, and a cancel ends the generator. */
  <A>(fa: Kind<F, A>): Bound<F, A>
  /** The same for a choice between effects of different types, such as `ready ? fa : F.unit`. */
  <T extends Kind<F, unknown>>(fa: T): Bound<F, T['_A']>
}

/** The `$` of `fxEither`, which can also end the block with a `Left`. */
export interface EitherBinder<F> extends Binder<F> {
  /** Gives the value of a `Right`, or ends the block with the `Left`. */
  readonly either: <T extends Either<unknown, unknown>>(either: T) => Bound<F, RightOf<T>, LeftOf<T>>
  /** Runs `fa`, which gives an Either. Gives the value of a `Right`, or ends the block with the `Left`. */
  readonly right: <T extends Either<unknown, unknown>>(fa: Kind<F, T>) => Bound<F, RightOf<T>, LeftOf<T>>
}

/** The error side of an `Either` type. */
export type LeftOf<T> = T extends { readonly _tag: 'Left'; readonly left: infer E } ? E : never

/** The value side of an `Either` type. */
export type RightOf<T> = T extends { readonly _tag: 'Right'; readonly right: infer A } ? A : never

/** The type of `fx`, for a given `$`. */
export type Fx<F, $> = <A>(body: ($: $) => Generator<Step<F>, A, unknown>) => Kind<F, A>

/** The type of `fxEither`, for a given `$`. Its error type is the union of every `Left` that can end the block. */
export type FxEither<F, $> = <S extends Step<F, unknown>, A>(
  body: ($: $) => Generator<S, A, unknown>,
) => Kind<F, Either<S['_step']['left'], A>>
