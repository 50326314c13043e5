import type { Runtime } from '@polyfx/async'
import type { Effect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'
import type { Instance, U } from './erased'

/** Records a side effect. Two sides of a law are equal only if they record the same, in the same order. */
export type Log = (entry: unknown) => void

/** Effects by name, each made from a small whole number. One that has a side effect should `log` it when run. */
export type SampleEffects<F> = Readonly<Record<string, (n: number, log: Log) => Kind<F, unknown>>>

/** What the kit cannot make from the members of a class, to mix into the programs that it generates. */
export interface Samples<F> {
  /** Effects that end with one value at most, such as `none`, or one that reads an environment. */
  readonly effects?: SampleEffects<F> | undefined
  /** Effects with several values. They go everywhere but into `fx`, as a generator resumes only once. */
  readonly manyValued?: SampleEffects<F> | undefined
  /** The errors to fail with. The default has two `Error`s, a string, `0` and `undefined`. */
  readonly errors?: ReadonlyArray<unknown> | undefined
}

/** An instance that runs itself. It is checked on virtual time, and under cancellation if it has `runOutcome`. */
export interface Interpreted<F, Class> extends Samples<NoInfer<F>> {
  readonly F?: undefined
  /** Makes the instance on the runtime given, as `makeIO` does. It is called for every run. */
  readonly make: (runtime: Runtime) => Class & Effect<F>
}

/** An instance that an interpreter `G` runs for it, such as a Reader. It is checked as an `Interpreted` one is. */
export interface Lowered<F, Class, G> extends Samples<NoInfer<F>> {
  readonly F: Class
  /** Makes the interpreter underneath, on the runtime given. */
  readonly make: (runtime: Runtime) => Effect<G>
  /** Turns an effect of `F` into one of the interpreter: provides the environment, uses the resource. */
  readonly lower: (fa: Kind<NoInfer<F>, unknown>, log: Log) => Kind<NoInfer<G>, unknown>
}

/** An instance with no clock and no cancellation, such as Option, Either or Task. */
export interface Observed<F, Class> extends Samples<NoInfer<F>> {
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
