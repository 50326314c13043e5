/**
 * A kind of caller, as the types that it expects. To add one, extend this and write the last five members in terms of
 * the first four, which are filled in for each method: `One: ResultAsync<this['A'], this['E']>`.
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
 * While `C` is generic, TypeScript would let anything pass for a member of it. The condition in each type below prevents
 * that, and its second branch, which is never taken, is what two such types are compared by. A shared helper would take
 * the place of their names in a library's declarations.
 */

/** One `A`, as `C` expects it, such as a Promise. `E` is what may be raised, and `R` what its callbacks need. */
export type One<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['One']
  : ['One', A, E, R]

/** Any number of `A`, as `C` expects them, such as an AsyncIterable. `E` and `R` are as in `One`. */
export type Many<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['Many']
  : ['Many', A, E, R]

/** An `A` that is released after its use, as `C` expects it. `E` and `R` are as in `One`. */
export type Held<C extends Caller, A, E = never, R = never> = C extends Caller
  ? (C & { A: A; E: E; R: R })['Held']
  : ['Held', A, E, R]

/** A method's last parameters, `...options: Options<C>`. They are `{ signal }` if `C` has no cancel of its own. */
export type Options<C extends Caller> = C extends Caller ? C['Options'] : never

/** A function of `Args` that gives an `A` in the way of `C`. It may fail with the typed error `E`, and need `R`. */
export type Callback<C extends Caller, Args extends unknown[], A, E = never, R = never> = C extends Caller
  ? // Parameters that depended on `A` would keep a generic method from inferring it.
    (
      ...args: Parameters<(C & { Args: Args })['Callback']>
    ) => ReturnType<(C & { Args: Args; A: A; E: E; R: R })['Callback']>
  : (...args: Args) => [A, E, R]
