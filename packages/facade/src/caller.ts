/**
 * A kind of caller of a library, described by the types that it expects.
 *
 * `PromiseCaller`, `RxjsCaller`, `TaskEitherCaller` and `EffectCaller` come with polyfx. To add another, extend this,
 * and write the last five members in terms of the first four, which are filled in for each method:
 * `One: ResultAsync<this['A'], this['E']>`. Then write a `Facade` for it on top of the nearest of the four.
 */
export interface Caller {
  /** A value or an item. */
  readonly A: unknown
  /** The expected errors. */
  readonly E: unknown
  /** The services that are needed. */
  readonly R: unknown
  /** A callback's parameters. Spread them as `Extract<this['Args'], unknown[]>`. */
  readonly Args: unknown

  /** What a method of one value returns. */
  readonly One: unknown
  /** What a method of many values returns. */
  readonly Many: unknown
  /** What a method returns for a thing that must be given back. */
  readonly Held: unknown
  /** The last parameters of every method. */
  readonly Options: unknown[]
  /** A function of the caller's that a method takes. */
  readonly Callback: (...args: never) => unknown
}

/*
 * While `C` is generic, TypeScript would let anything pass for a member of it. The condition in each type below
 * prevents that, and its second branch, which is never taken, is what two such types are compared by. A shared helper
 * would take the place of their names in a library's declarations.
 */

/**
 * What a method of one value returns to the caller `C`, such as a Promise of `A`.
 *
 * `E` is the errors that it may raise, and `R` the Effect services that its callbacks need.
 */
export type One<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['One']
  : ['One', A, E, R]

/**
 * What a method of many values returns to the caller `C`, such as an AsyncIterable of `A`.
 *
 * `E` and `R` are as in {@link One}.
 */
export type Many<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['Many']
  : ['Many', A, E, R]

/**
 * What a method returns to the caller `C` for an `A` that must be given back after its use.
 *
 * `E` and `R` are as in {@link One}.
 */
export type Held<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['Held']
  : ['Held', A, E, R]

/**
 * The last parameters of every method, written `...options: Options<C>`.
 *
 * They are an optional `{ signal }` for async/await and fp-ts, and nothing for RxJS and Effect, which have their own
 * ways to cancel.
 */
export type Options<C extends Caller> = C extends Caller ? C['Options'] : never

/**
 * A function that the caller `C` hands to a method, in its own style: an async function, say, or one that returns an
 * Effect.
 *
 * It takes `Args` and gives an `A`. The method runs it with its `call`. An async function also gets `{ signal }` as its
 * last argument. A cancel aborts that and then waits, so the function should pass it to every call that it makes.
 *
 * `E` is the callback's typed error, which `call` raises, and `R` is the services that an Effect needs. Leave them out
 * for a callback that may have neither. Otherwise make the method generic in both, and write its return type, such as
 * `One<C, A, E, R>`, so that they pass on to its result. For a callback that is given when the client is made, put them
 * on that function, and name them in each method that calls it.
 */
export type Callback<C extends Caller, Args extends unknown[], A, E = never, R = never> = C extends Caller
  ? // Parameters that depended on `A` would keep a generic method from inferring it.
    (
      ...args: Parameters<(C & { Args: Args })['Callback']>
    ) => ReturnType<(C & { Args: Args; A: A; E: E; R: R })['Callback']>
  : (...args: Args) => [A, E, R]
