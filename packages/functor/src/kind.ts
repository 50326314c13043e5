import type { HKT } from 'fp-ts/HKT'

/**
 * An effect: work that has not begun, and that gives an `A` when it is run.
 *
 * `F` is the name of its interpreter in types. So `Kind<URI, string>`, with the `URI` of `polyfx/io`, is an effect of
 * `IO` that gives a string. It is the same type as fp-ts's `HKT<F, A>`. These hold for the effects of `IO`, `PromiseK`
 * and `ObservableK`:
 *
 * - Building one runs nothing, and neither does `await`. Each run does the work anew.
 * - It ends in one of three ways: with a value, with a failure, or by being cancelled.
 * - A throw in a function that it calls is a failure. Values and errors pass untouched, also `undefined` and Promises.
 * - Given a bad argument, an operation does not throw, but returns an effect that fails. The error names the function
 *   and the cause. It is a `TypeError` for the wrong type, such as a Promise where an effect belongs, and a
 *   `RangeError` for a number out of range.
 * - An interpreter fails with a `TypeError` on the effects of another, and on those from a second copy of polyfx. So a
 *   library should build its effects with the `F` that it is given.
 *
 * The stack of a misuse error has the line where you passed the bad argument. If a function of yours returned the wrong
 * thing, the message quotes the start of that function.
 */
export type Kind<F, A> = HKT<F, A>

/** The value that an effect type gives on success. */
export type ValueOf<T> = T extends Kind<unknown, infer A> ? A : never

/** The values of a tuple or record of effects, in the same shape. */
export type ValuesOf<T> = { -readonly [K in keyof T]: ValueOf<T[K]> }

/**
 * What a builder such as `makeMonad` takes: the members `P` of the typeclass `Class`, from which it derives the rest.
 *
 * - `URI` is the instance's name, and is always needed.
 * - Any other member that you give replaces the derived one, also in the members that are derived from it.
 * - Give `isEffect` if you can, as the errors about bad arguments rely on it. Without it, a value counts as an effect
 *   if it looks like `of(undefined)`.
 */
export type Primitives<Class, P extends keyof Class> = Pick<Class, P> & Partial<Class>
