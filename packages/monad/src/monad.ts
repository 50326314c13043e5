import type { Applicative, Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { Monad as FpMonad } from 'fp-ts/Monad'
import type { Binder, EitherBinder, Fx, FxEither } from './binder'

/**
 * The typeclass of effects in which a later step depends on an earlier result.
 *
 * It adds `fx` blocks, `chain` and loops to {@link Applicative}. Ask for it when you decide what to run from a result,
 * and neither handle failures nor have side effects. fp-ts's functions for a Monad, such as those of `EitherT`, accept
 * an instance as it is.
 *
 * Its laws: `chain(of(a), f) ≡ f(a)`, `chain(fa, of) ≡ fa`, and
 * `chain(chain(fa, f), g) ≡ chain(fa, a => chain(f(a), g))`. The other members mean what they would if written with
 * `chain`.
 */
export interface Monad<F> extends Applicative<F>, FpMonad<F> {
  readonly map: Applicative<F>['map']
  readonly of: Applicative<F>['of']
  readonly ap: Applicative<F>['ap']
  /**
   * Runs `fa`, and then the effect that `f` returns for its result, as `then` does for a Promise.
   *
   * A failure skips `f`. So does a cancel that has been requested by then, and the result of `fa` is dropped.
   *
   * - On `IO`, `PromiseK` and `ObservableK`, no nesting of `chain`s overflows the stack, and a function that calls
   *   itself as its last step runs in constant memory.
   * - TypeScript infers one value type for `f`. If its branches give different ones, name the union, as in
   *   `(n): Kind<F, number | string> => …`, or use a block, which infers it.
   *
   * Blocks suit most code. `chain` is quicker, so use it where a measurement shows that this matters.
   */
  readonly chain: <A, B>(fa: Kind<F, A>, f: (a: A) => Kind<F, B>) => Kind<F, B>
  /** Another name for `chain`. */
  readonly flatMap: Monad<F>['chain']
  /** Runs `ffa`, then the effect that it gives. Fails and is cancelled like `chain`. */
  readonly flatten: <A>(ffa: Kind<F, Kind<F, A>>) => Kind<F, A>
  /** Like `chain`, but gives the result of `fa`. If either effect fails, it fails. */
  readonly tap: <A>(fa: Kind<F, A>, f: (a: A) => Kind<F, unknown>) => Kind<F, A>
  /** Runs `fa` and then `fb`, and gives the result of `fb`. A failure or a cancel in `fa` skips `fb`. */
  readonly followedBy: <B>(fa: Kind<F, unknown>, fb: Kind<F, B>) => Kind<F, B>
  /**
   * Runs a loop that does not grow the stack, beginning with `f(a)`.
   *
   * If that effect gives a `Left`, `f` is called again with its value. If it gives a `Right`, that value is the result.
   * A failure or a cancel ends the loop.
   */
  readonly tailRecM: <A, B>(a: A, f: (a: A) => Kind<F, Either<A, B>>) => Kind<F, B>
  /** Repeats `fa`, in constant memory, until it fails or is cancelled. */
  readonly forever: (fa: Kind<F, unknown>) => Kind<F, never>
  /**
   * Makes an effect of a generator, called a block, in which `yield* $(effect)` does what `await` does.
   *
   * `if`, loops, `try` and `throw` work as in an async function. A cancel ends the block at its `yield*`: plain code in
   * `finally` runs, but no effect does. From `Bracket` up, `$` can also clean up.
   *
   * - An effect that the block returns is not run. Write `return yield* $(effect)`.
   * - A generator can be resumed only once at each `yield*`. So an effect that gives a second value, as one of
   *   `StreamK` can, fails the block.
   * - For a function with arguments, use `fn`.
   *
   * @example
   * ```ts
   * import type { Kind, Monad } from 'polyfx'
   * import { IO } from 'polyfx/io'
   *
   * function greeting<F>(F: Monad<F>, isKnown: Kind<F, boolean>, loadName: Kind<F, string>) {
   *   return F.fx(function* ($) {
   *     if (!(yield* $(isKnown))) return 'hello, stranger'
   *     return `hello, ${yield* $(loadName)}`
   *   })
   * }
   *
   * console.log(await IO.runPromise(greeting(IO, IO.of(true), IO.of('admin')))) // => hello, admin
   * ```
   */
  readonly fx: Fx<F, Binder<F>>
  /**
   * Like `fx`, for code that returns Eithers: the block stops at the first `Left`, and gives an Either itself.
   *
   * An Either is fp-ts's `{ _tag: 'Left', left }` for an error, or `{ _tag: 'Right', right }` for a value.
   * `yield* $.either(either)` gives the value of a `Right`, and `yield* $.right(fa)` does so for an effect that gives
   * an Either. A `Left` ends the block and is its result, and what the block returns becomes a `Right`. The error type
   * is inferred as the union of all the `Left`s.
   *
   * - No `catch` sees a `Left`. Plain code in `finally` runs, but no effect does.
   * - A failure stays a failure.
   * - To other operations a `Left` is a successful result, so `parTraverse` does not stop for it, and `retry` does not
   *   try again. For an error that they should see, use `withRaise`, from `polyfx/std`.
   *
   * @example
   * ```ts
   * import * as E from 'fp-ts/lib/Either.js'
   * import { IO } from 'polyfx/io'
   *
   * const parseId = (text: string) => (/^\d+$/.test(text) ? E.right(Number(text)) : E.left('bad id' as const))
   * const findUser = (id: number) => IO.of(id === 1 ? E.right('admin') : E.left('not found' as const))
   *
   * // IO<Either<'bad id' | 'not found', string>>
   * const greet = (text: string) =>
   *   IO.fxEither(function* ($) {
   *     const id = yield* $.either(parseId(text))
   *     return `hello, ${yield* $.right(findUser(id))}`
   *   })
   *
   * console.log(await IO.runPromise(greet('1'))) // => { _tag: 'Right', right: 'hello, admin' }
   * console.log(await IO.runPromise(greet('one'))) // => { _tag: 'Left', left: 'bad id' }
   * ```
   */
  readonly fxEither: FxEither<F, EitherBinder<F>>
}
