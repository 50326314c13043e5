import type { Kind } from '@polyfx/functor'
import type { Binder, Bound, EitherBinder, Fx, FxEither } from '@polyfx/monad'
import type { MonadError, MonadErrorPrimitive } from './monad-error'
import type { Outcome } from './outcome'

/**
 * The function that `uncancellable` hands to its body, which lets a cancel into `fa` again.
 *
 * It undoes only its own `uncancellable`: one further out still holds, and inside one further in it does nothing. It
 * does not itself look for a cancel. So to let one in between two steps, run `poll(F.cede)`, and not `poll(F.unit)`.
 */
export type Poll<F> = <A>(fa: Kind<F, A>) => Kind<F, A>

/**
 * The `$` of a block that can also clean up, as every block of a {@link Bracket} can.
 *
 * What it holds is released when the block ends, however that comes, last first.
 */
export interface BracketBinder<F> extends Binder<F> {
  /**
   * Runs `acquire` and gives its result, and runs `release` when the block ends.
   *
   * It is {@link Bracket.bracketCase} with the rest of the block as its `use`. A failure of `acquire` is thrown at the
   * `yield*`.
   */
  readonly bracket: <A>(
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Bound<F, A>
  /** Runs `finalizer` when the block ends, whether it succeeds, fails or is cancelled. */
  readonly guarantee: (finalizer: Kind<F, unknown>) => Bound<F, void>
}

/**
 * The typeclass of effects that can be cancelled, and that clean up however they end.
 *
 * It adds `bracket`, `guarantee` and `uncancellable` to {@link MonadError}. Ask for it when you open something that
 * must be closed.
 *
 * A cancel comes from outside: an aborted signal, a timeout, a lost race, a failed sibling, `fiber.cancel` or an
 * unsubscription. The program stops and runs its finalizers, the effects that clean up after it. No `catch` sees a
 * cancel, and a program that has no step left completes anyway. Otherwise it stops before the next of these, and a
 * value that it had in hand is dropped:
 *
 * - a wait, such as `sleep`, `effect`, `take` or `race`, unless its callback has been called already;
 * - the function of a `chain`, and so the code after each `yield*`;
 * - `later` and `defer`;
 * - further work that an error handler returns.
 *
 * It does not stop for `of`, `throwError`, `map`, `as`, `attempt`, `handleError`, `mapError` or `redeem`, nor on
 * entering `uncancellable`, `poll`, `onCancel` or `bracket`.
 *
 * Its main laws: if `acquire` succeeds, `release` runs exactly once, before anything that follows; and
 * `uncancellable(poll => poll(fa)) ≡ fa`.
 */
export interface Bracket<F> extends MonadError<F> {
  /**
   * Runs the effect that `body` returns, and makes a cancel wait until that has ended.
   *
   * Use it for steps that must not be parted. Such a region is called a mask. Within it, only what you wrap in
   * {@link Poll | `poll`} can be cancelled. A failure passes through. A fiber that is started inside is not masked, so
   * a `timeout` there works as usual.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const controller = new AbortController()
   * const say = (line: string) => IO.later(() => console.log(line))
   *
   * const transfer = IO.fx(function* ($) {
   *   yield* $(say('debited'))
   *   controller.abort()
   *   yield* $(say('credited'))
   * })
   *
   * const program = IO.followedBy(
   *   IO.uncancellable(() => transfer),
   *   say('never printed'),
   * )
   *
   * await IO.runOutcome(program, { signal: controller.signal })
   * // => debited
   * // => credited
   * ```
   */
  readonly uncancellable: <A>(body: (poll: Poll<F>) => Kind<F, A>) => Kind<F, A>
  /**
   * Runs `fa`, and then `finalizer` only if `fa` was cancelled.
   *
   * `finalizer` cannot be cancelled. If it fails, its error goes to `reportError`.
   */
  readonly onCancel: <A>(fa: Kind<F, A>, finalizer: Kind<F, unknown>) => Kind<F, A>
  /**
   * An effect that hands `error` to the runtime's `reportError`, which by default is `console.error`.
   *
   * It is for an error that no caller can be given. It never fails.
   */
  readonly reportError: (error: unknown) => Kind<F, void>
  /**
   * Acquires something, uses it, and releases it whether the use succeeds, fails or is cancelled.
   *
   * If `acquire` succeeds, `release` runs exactly once, before anything that follows. Nested brackets release the
   * innermost first.
   *
   * - Only `use` can be cancelled. An `acquire` or a `release` that never ends holds up a cancel for ever, but a
   *   `timeout` inside either works as usual.
   * - If `release` fails after a success, its error is the result. After a failure or a cancel, that outcome stands,
   *   and the error goes to `reportError`. The other finalizers run either way.
   * - `release` sees the locals and the `AsyncLocalStorage` stores that were in place around the `bracket`.
   * - Mind the order: with `use` and `release` swapped, a call may still compile.
   *
   * In a block, use `$.bracket`. To pass an acquire and its release around as one value, use a `Resource`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const say = (line: string) => IO.later(() => console.log(line))
   *
   * const download = IO.bracket(
   *   IO.as(say('opened'), 'film.mp4'),
   *   () => IO.sleep(60_000),
   *   (file) => say(`closed ${file}`),
   * )
   *
   * await IO.runPromise(IO.timeoutTo(download, 10, say('timed out')))
   * // => opened
   * // => closed film.mp4
   * // => timed out
   * ```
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
  /**
   * Runs `fa`, and then `finalizer`, whether `fa` succeeds, fails or is cancelled.
   *
   * `finalizer` is run as the release of {@link Bracket.bracket} is. Do not acquire something in one step and call
   * `guarantee` in the next, as a cancel between the two would leak it. Use `bracket` for that.
   */
  readonly guarantee: <A>(fa: Kind<F, A>, finalizer: Kind<F, unknown>) => Kind<F, A>
  /** Like `guarantee`, and `finalizer` is told whether `fa` completed, failed or was cancelled. */
  readonly guaranteeCase: <A>(fa: Kind<F, A>, finalizer: (outcome: Outcome<A>) => Kind<F, unknown>) => Kind<F, A>
  /**
   * Makes an effect of a generator, called a block, in which `yield* $(effect)` does what `await` does.
   *
   * `if`, loops, `try` and `throw` work as in an async function. A cancel ends the block at its `yield*`, and no
   * `catch` sees that. Plain code in `finally` runs, and then what `$.bracket` and `$.guarantee` hold is released, last
   * first.
   *
   * - After a cancel, a `yield*` in `finally` does not run its effect, and an error that says so goes to `reportError`.
   *   Clean up with `$.guarantee` instead.
   * - An effect that the block returns is not run. Write `return yield* $(effect)`.
   * - For a function with arguments, use `fn`.
   *
   * An effect in `finally` is not run after a cancel because that would resume the generator, and the code that called
   * it could then go on as if there had been no cancel.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const program = IO.fx(function* ($) {
   *   yield* $.guarantee(IO.effect(async () => console.log('flushed')))
   *   try {
   *     yield* $(IO.sleep(60_000))
   *   } finally {
   *     console.log('plain code runs')
   *   }
   * })
   *
   * await IO.runPromise(IO.timeoutTo(program, 10, IO.unit))
   * // => plain code runs
   * // => flushed
   * ```
   */
  readonly fx: Fx<F, BracketBinder<F>>
  /**
   * Like `fx`, for code that returns Eithers: the block stops at the first `Left`, and gives an Either itself.
   *
   * `yield* $.either(either)` gives the value of a `Right`, and `yield* $.right(fa)` does so for an effect that gives
   * an Either. A `Left` ends the block and is its result, and what the block returns becomes a `Right`. The error type
   * is inferred as the union of all the `Left`s.
   *
   * - No `catch` sees a `Left`. Plain code in `finally` runs, and then the releases. A failure stays a failure.
   * - A `Left` is a successful result. A release is told `Completed`, with the `Left` as the value, `parTraverse` does
   *   not stop for it, and `retry` does not try again. So keep this to steps that have nothing to undo. For a
   *   transaction, use `withRaise`, from `polyfx/std`.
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
   *     yield* $.guarantee(IO.later(() => console.log('disconnected')))
   *     return `hello, ${yield* $.right(findUser(id))}`
   *   })
   *
   * // => disconnected
   * console.log(await IO.runPromise(greet('2'))) // => { _tag: 'Left', left: 'not found' }
   * ```
   */
  readonly fxEither: FxEither<F, BracketBinder<F> & EitherBinder<F>>
}

/** The names of the members that `makeBracket` and `makeMonadDefer` need. */
export type BracketPrimitive = MonadErrorPrimitive | 'uncancellable' | 'onCancel' | 'reportError'
