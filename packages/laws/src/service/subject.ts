import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import {
  anything,
  callback,
  describe,
  expected,
  isRecord,
  limit,
  optional,
  optionsError,
  throwIf,
} from '@polyfx/kernel'
import type { Resource } from '@polyfx/std'
import type { MakeInterpreter } from '@polyfx/testkit'
import type { Arbitrary } from 'fast-check'
import type { U } from '../erased'

/**
 * A fast-check `Arbitrary`. It is spelt out, as that class has one declaration for `import` and another for `require`.
 */
interface ArbitraryOf<A> {
  generate(random: never, bias: never): { readonly value: A }
}

/**
 * For each member of a service that `serviceLaws` is to call, a fast-check generator of its arguments.
 *
 * A method takes one like `fc.tuple(key, value)`, and a member that is itself an effect takes `fc.tuple()`. A nested
 * object takes a record like this one.
 */
export type ServiceCalls<S> = {
  readonly [Name in keyof S]?: S[Name] extends (...args: infer Args) => unknown
    ? ArbitraryOf<Readonly<Args>>
    : S[Name] extends Kind<unknown, unknown>
      ? ArbitraryOf<readonly []>
      : ServiceCalls<S[Name]>
}

/** Two effects that must act alike: they end in the same way, and so do the calls that follow them. */
export interface ServiceEquation<F, S, Args extends ReadonlyArray<unknown>> {
  /** Generates the arguments that both sides get, such as `fc.tuple(key, value)`. */
  readonly args: ArbitraryOf<Args>
  /** Builds one of the two effects. */
  readonly left: (F: ConcurrentEffect<F>, service: S, ...args: Args) => Kind<F, unknown>
  /** Builds the other. */
  readonly right: (F: ConcurrentEffect<F>, service: S, ...args: Args) => Kind<F, unknown>
}

/** What `serviceLaws` checks. */
export interface ServiceSubject<F, S, Equations extends Record<string, ReadonlyArray<unknown>>> {
  /** Makes the interpreter on the runtime given, as `makeIO` does. */
  readonly make: MakeInterpreter<F>
  /** Returns an effect or a Resource that makes a fresh service. */
  readonly service: (F: ConcurrentEffect<F>) => Kind<F, S> | Resource<F, S>
  /**
   * Makes a fresh model: plain synchronous code with the same member names as the service.
   *
   * A member returns what the call should return, or the array of a Stream's items, and throws what it should fail
   * with. Results and errors are compared by their fields, or else by `toJSON`.
   */
  readonly model: () => object
  /**
   * The members to call, and their arguments.
   *
   * Leave out a method that waits for another call, such as a queue's `take`: no plain model can do that.
   */
  readonly calls: ServiceCalls<NoInfer<S>>
  /** Further laws, by name, such as that `get` after `put` returns what was put. */
  readonly equations?: { readonly [Name in keyof Equations]: ServiceEquation<NoInfer<F>, NoInfer<S>, Equations[Name]> }
  /** How many deviations `verify` tries in each set of calls. The default is 1. */
  readonly depth?: number | undefined
}

/** A member that is to be called. */
export interface Method {
  readonly path: ReadonlyArray<string>
  readonly args: Arbitrary<ReadonlyArray<unknown>>
}

/** One call to make. */
export interface Call {
  readonly method: Method
  readonly args: ReadonlyArray<unknown>
}

/** An equation, with its types erased. */
export type AnyEquation = ServiceEquation<U, unknown, ReadonlyArray<unknown>> & Pick<Method, 'args'>

/** A subject that has been checked, with its types erased. */
export interface CheckedService extends Pick<ServiceSubject<U, unknown, never>, 'make' | 'service' | 'model'> {
  readonly methods: ReadonlyArray<Method>
  readonly equations: ReadonlyArray<[name: string, equation: AnyEquation]>
  readonly depth: number
}

const WHERE = 'serviceLaws'

const isArbitrary = (value: unknown): value is Method['args'] =>
  typeof (value as Partial<Method['args']> | undefined)?.generate === 'function'

function methodsOf(calls: unknown, path: ReadonlyArray<string>): Method[] {
  if (path.length > 0 && isArbitrary(calls)) return [{ path, args: calls }]
  if (isRecord(calls) && !isArbitrary(calls)) {
    if (Object.keys(calls).length === 0) throw new TypeError(`${WHERE}: calls must name at least one member`)
    return Object.entries(calls).flatMap(([name, part]) => methodsOf(part, [...path, name]))
  }
  const wanted = path.length > 0 ? 'an fc.tuple(…) of arguments' : 'like { put: fc.tuple(key, value) }'
  throw new TypeError(`${WHERE}: ${['calls', ...path].join('.')} must be ${wanted}, but is ${describe(calls)}`)
}

function equationsOf(equations: unknown): CheckedService['equations'] {
  if (!isRecord(equations)) throw expected(WHERE, 'equations by name', equations)
  return Object.entries(equations as Record<string, AnyEquation>).map(([name, equation]) => {
    const { args, left, right } = Object(equation) as Partial<AnyEquation>
    if (isArbitrary(args) && typeof left === 'function' && typeof right === 'function') return [name, equation]
    throw new TypeError(
      `${WHERE}: the equation '${name}' must be like { args: fc.tuple(key), left: (F, service, key) => effect, right: … }`,
    )
  })
}

/** Erases the types of a subject. Throws a `TypeError` that says what is wrong with a malformed one. */
export function checkedService(given: object): CheckedService {
  const rules = { make: callback, service: callback, model: callback, calls: anything, equations: anything }
  throwIf(optionsError(WHERE, given, { ...rules, depth: optional(limit(1)) }))
  const { make, service, model, calls, equations = {}, depth = 1 } = given as ServiceSubject<U, unknown, never>
  return { make, service, model, methods: methodsOf(calls, []), equations: equationsOf(equations), depth }
}
