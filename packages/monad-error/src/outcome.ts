/** How an effect ended: with a value, with an error, or by cancellation. */
export type Outcome<A> =
  | { readonly _tag: 'Completed'; readonly value: A }
  | { readonly _tag: 'Failed'; readonly error: unknown }
  | { readonly _tag: 'Cancelled' }

/** Makes outcomes. They are plain data, so none of these fails or can be cancelled. */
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
