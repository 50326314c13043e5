/**
 * How an effect ended: `Completed` with a value, `Failed` with an error, or `Cancelled`.
 *
 * It is plain data. `runOutcome` and `fiber.outcome` give one, and the release of `bracketCase` is given one.
 *
 * @example
 * ```ts
 * import { Outcome } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * function status(outcome: Outcome<string>): number {
 *   if (outcome._tag === 'Completed') return 200
 *   return outcome._tag === 'Failed' ? 500 : 499
 * }
 *
 * console.log(status(await IO.runOutcome(IO.throwError('no database')))) // => 500
 * console.log(status(await IO.runOutcome(IO.of('page'), { signal: AbortSignal.abort() }))) // => 499
 * console.log(status(Outcome.completed('page'))) // => 200
 * ```
 */
export type Outcome<A> =
  | { readonly _tag: 'Completed'; readonly value: A }
  | { readonly _tag: 'Failed'; readonly error: unknown }
  | { readonly _tag: 'Cancelled' }

/** Makes each of the three outcomes. */
export const Outcome: {
  /** The outcome of a success. */
  readonly completed: <A>(value: A) => Outcome<A>
  /** The outcome of a failure. */
  readonly failed: (error: unknown) => Outcome<never>
  /** The outcome of a cancellation. */
  readonly cancelled: Outcome<never>
} = {
  completed: (value) => ({ _tag: 'Completed', value }),
  failed: (error) => ({ _tag: 'Failed', error }),
  cancelled: Object.freeze({ _tag: 'Cancelled' }),
}

/** The outcome of a success that gives nothing. */
export const done: Outcome<undefined> = { _tag: 'Completed', value: undefined }
