import type { Runtime } from '@polyfx/async'
import type { Effect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'
import type { Instance, U } from './erased'

/**
 * Records a side effect.
 *
 * Two sides of a law are equal only if they record the same, in the same order.
 */
export type Log = (entry: unknown) => void

/**
 * Effects by name, each made from a whole number from 0 to 9.
 *
 * If an effect calls `log` when it runs, the order of side effects is compared too.
 */
export type SampleEffects<F> = Readonly<Record<string, (n: number, log: Log) => Kind<F, unknown>>>

/**
 * The effects and errors that are special to your instance, to mix into the programs that the laws are tried on.
 *
 * Those programs are otherwise made only from the members of the typeclass. So with no `none` among the `effects`,
 * Option is checked on `some` alone.
 */
export interface Samples<F> {
  /**
   * Effects that end with one value at most, such as `none`, or one that reads an environment.
   *
   * Some end with neither a value nor an error, as a `Left` or a `None` does. From `Bracket` up, a release must still
   * run after those, and must not be told `Completed`. Write your own `bracketCase`, or let `onCancel` treat such an
   * end as a cancel. Only the second also runs a plain `finally` in `fx`.
   */
  readonly effects?: SampleEffects<F> | undefined
  /** Effects with several values. They go everywhere but into `fx`, as a generator resumes only once. */
  readonly manyValued?: SampleEffects<F> | undefined
  /**
   * The errors to fail with, if the instance takes only some.
   *
   * The default is two `Error`s, `boom` and `bang`, and `'oops'`, `0` and `undefined`.
   */
  readonly errors?: ReadonlyArray<unknown> | undefined
}

/**
 * How to give a suite an interpreter: `{ make }`.
 *
 * Every suite takes this form. It is checked on virtual time, so it must take its timers from the runtime that it is
 * given. If it has `runOutcome`, it is checked under cancellation too.
 */
export interface Interpreted<F, Class> extends Samples<NoInfer<F>> {
  readonly F?: undefined
  /** Makes the instance on the runtime given, as `makeIO` does. It is called for every run. */
  readonly make: (runtime: Runtime) => Class & Effect<F>
}

/**
 * How to give a suite an instance that an interpreter `G` runs for it, such as a Reader: `{ F, make, lower }`.
 *
 * Every suite but `effectLaws` and `concurrentEffectLaws` takes this form. It is checked as an {@link Interpreted} one
 * is.
 */
export interface Lowered<F, Class, G> extends Samples<NoInfer<F>> {
  /** The instance to check. */
  readonly F: Class
  /** Makes the interpreter underneath, on the runtime given. */
  readonly make: (runtime: Runtime) => Effect<G>
  /** Turns an effect of `F` into one of the interpreter, as by providing a Reader's environment or using a Resource. */
  readonly lower: (fa: Kind<NoInfer<F>, unknown>, log: Log) => Kind<NoInfer<G>, unknown>
}

/**
 * How to give a suite an instance with no clock and no cancellation, such as Option, Either or Task: `{ F, observe }`.
 *
 * The suites up to `monadDeferLaws` take this form. Only results and logs are compared.
 */
export interface Observed<F, Class> extends Samples<NoInfer<F>> {
  /** The instance to check. */
  readonly F: Class
  /** Runs an effect, and gives plain data or a Promise of it. It may throw, or reject with, the effect's failure. */
  readonly observe: (fa: Kind<NoInfer<F>, unknown>) => unknown
  /** The real milliseconds after which a Promise from `observe` counts as hung. The default is 2,000. */
  readonly timeout?: number | undefined
}

/** Any subject, with its types erased. */
export type AnySubject = Samples<U> &
  (
    | Observed<U, Instance>
    | (Partial<Omit<Lowered<U, Instance, U>, 'make'>> & { readonly make: (runtime: Runtime) => Instance })
  )

/** Which ways to give an instance a suite accepts. */
export type Accepts = 'any' | 'timed' | 'interpreted'

const shapes: Record<Accepts, string> = {
  any: '{ make }, { F, make, lower } or { F, observe }',
  timed: '{ make } or { F, make, lower }',
  interpreted: '{ make }, where make takes a runtime and gives the instance, as makeIO does',
}

/** Erases the types of a subject. Throws a `TypeError` that says what is wrong with a malformed one. */
export function checkedSubject(where: string, accepts: Accepts, given: object): AnySubject {
  const { F, make, lower, observe, effects, manyValued, errors, timeout } = Object(given) as Record<string, unknown>
  const has = (member: unknown): boolean => typeof member === 'function'
  const instance = typeof F === 'object' && F !== null
  const wellFormed =
    'observe' in Object(given)
      ? accepts === 'any' && instance && has(observe) && make === undefined
      : has(make) && (F === undefined ? lower === undefined : accepts !== 'interpreted' && instance && has(lower))
  if (!wellFormed) throw new TypeError(`${where}: expected ${shapes[accepts]}`)
  for (const [name, sample] of [effects, manyValued].flatMap((samples) => Object.entries(samples ?? {}))) {
    if (has(sample)) continue
    throw new TypeError(
      `${where}: the sample ${name} must be a function (n, log) => effect, but is ${describe(sample)}`,
    )
  }
  if (errors !== undefined && !(Array.isArray(errors) && errors.length > 0)) {
    throw new TypeError(`${where}: errors must be an array of at least one error`)
  }
  if (timeout !== undefined && !(typeof timeout === 'number' && timeout > 0 && timeout < 2 ** 31)) {
    throw new RangeError(`${where}: timeout must be a positive number of milliseconds, but is ${describe(timeout)}`)
  }
  return given as AnySubject
}
