import { describe, expected, isThenable, quote, twoCopies, uriOf } from '@polyfx/kernel'
import type { Functor } from './functor'
import { isOneShot, type Pull, pulling } from './items'
import type { Kind } from './kind'

/**
 * Argument checks for one instance. Each `bad…` gives `undefined` for good input, and otherwise an effect that
 * fails with the error, so an operation reads `badEffect(…) ?? badFunction(…) ?? theRealThing`. The error is
 * made at once, which puts the caller's line in its stack.
 */
export interface Guards<F> {
  /** An effect that fails with `error`. An instance that cannot hold a thrown error throws it. */
  readonly reject: (error: unknown) => Kind<F, never>
  readonly badEffect: (where: string, value: unknown) => Kind<F, never> | undefined
  readonly badEffects: (where: string, values: ReadonlyArray<unknown>) => Kind<F, never> | undefined
  readonly badFunction: (where: string, value: unknown) => Kind<F, never> | undefined
  readonly badRecord: (where: string, value: unknown) => Kind<F, never> | undefined
  readonly badDuration: (where: string, value: unknown) => Kind<F, never> | undefined
  /**
   * Checks the arguments of a traversal, and hands `build` a copy of the items. For a one-shot iterator that list
   * may start empty or short, and `pull` adds to it. A throw while copying is a failure.
   */
  readonly withItems: <A, B>(
    where: string,
    items: Iterable<A>,
    f: unknown,
    build: (items: A[], pull?: Pull) => Kind<F, B>,
  ) => Kind<F, B>
  /** Passes on what `callback` returned, or throws a `TypeError` if that is not an effect. */
  readonly returned: <A>(where: string, callback: unknown, result: Kind<F, A>) => Kind<F, A>
}

type Guarded<F> = Pick<Functor<F>, 'URI' | 'map' | 'isEffect'> & { readonly of?: <A>(a: A) => Kind<F, A> }

/** The checks that give misuse of `F` an error naming the function and the cause. */
export function guards<F>({ URI, map, isEffect, of }: Guarded<F>): Guards<F> {
  const reject = (error: unknown): Kind<F, never> => {
    const fail = (): never => {
      throw error
    }
    return of ? map(of(undefined), fail) : fail()
  }
  const refuse = (where: string, wanted: string, value: unknown): Kind<F, never> =>
    reject(expected(where, wanted, value))
  const badEffect: Guards<F>['badEffect'] = (where, value) =>
    isEffect(value)
      ? undefined
      : reject(
          new TypeError(
            `${where}: expected an effect of ${String(URI)}, but got ${diagnose(value, URI, of?.(undefined))}`,
          ),
        )
  const badEffects: Guards<F>['badEffects'] = (where, values) => {
    for (const value of values) if (!isEffect(value)) return badEffect(where, value)
    return undefined
  }
  const badFunction: Guards<F>['badFunction'] = (where, value) =>
    typeof value === 'function' ? undefined : refuse(where, 'a function', value)
  return {
    reject,
    badEffect,
    badEffects,
    badFunction,
    withItems: <A, B>(
      where: string,
      items: Iterable<A>,
      f: unknown,
      build: (items: A[], pull?: Pull) => Kind<F, B>,
    ) => {
      if (!(Symbol.iterator in Object(items))) return reject(notIterable(where, items))
      try {
        if (typeof f !== 'function') return refuse(where, 'a function', f)
        if (Array.isArray(items)) return build(items.slice())
        const taken: A[] = []
        return isOneShot(items) ? build(taken, pulling(items, taken)) : build([...items])
      } catch (error) {
        return reject(error)
      }
    },
    badRecord: (where, value) =>
      typeof value !== 'object' || value === null || uriOf(value) || isThenable(value) || Symbol.iterator in value
        ? refuse(where, 'a record of effects', value)
        : badEffects(where, Object.values(value)),
    badDuration: (where, value) => {
      if (typeof value !== 'number') return refuse(where, 'a number of milliseconds', value)
      return value === value ? undefined : reject(new RangeError(`${where}: the duration is NaN`))
    },
    returned: (where, callback, result) => {
      if (isEffect(result)) return result
      throw notAnEffect(where, URI, callback, result, of?.(undefined))
    },
  }
}

const made = /* @__PURE__ */ new WeakMap<object, unknown>()

/** `guards(F)`, made once for each instance. It is for code that is handed `F` at every call. */
export function guardsOf<F>(F: Guarded<F>): Guards<F> {
  if (!made.has(F)) made.set(F, guards(F))
  return made.get(F) as Guards<F>
}

function notIterable(where: string, items: unknown): TypeError {
  const problem = `${where}: expected an array or other iterable, but got`
  if (isA('Stream', uriOf(items))) return new TypeError(`${problem} a Stream. Use its mapEffect(f, { concurrency }).`)
  if (!(Symbol.asyncIterator in Object(items))) return new TypeError(`${problem} ${describe(items)}`)
  return new TypeError(`${problem} an async iterable. Use Stream.from(F, items).mapEffect(f, { concurrency }).`)
}

/** The error for a callback that returned `result` in place of an effect. */
export function notAnEffect(
  where: string,
  URI: unknown,
  callback: unknown,
  result: unknown,
  sample?: unknown,
): TypeError {
  const problem = `the callback must return an effect of ${String(URI)}, but returned ${diagnose(result, URI, sample)}`
  return new TypeError(`${where}: ${problem}${quote(callback)}`)
}

/** Describes a value that stands where an effect of `URI` should, and says what to do about it. `sample` is a good one. */
export function diagnose(value: unknown, URI: unknown, sample?: unknown): string {
  return `${describe(value)}. ${uriOf(value) === URI ? twoCopies(value, sample) : remedy(value, URI)}`
}

function remedy(value: unknown, URI: unknown): string {
  if (isA('Stream', uriOf(value))) return 'Run it with toArray(), fold, forEach or drain().'
  if (isA('Resource', uriOf(value))) return 'Use it with resource.use(f), or in fx with yield* resource.hold($).'
  if (isA('ReaderT', uriOf(value))) return "Give it its environment with the reader's provide."
  if (isA('ReaderT', URI) && uriOf(value) !== undefined) return "Wrap it with the reader's lift."
  if (uriOf(value) !== undefined) return "That is another interpreter's effect: build the program with one F."
  if (value === undefined) return 'Is a `return` missing? For an effect that does nothing, use F.unit.'
  if (isThenable(value)) return 'Wrap it as F.effect(() => promise), and do not mark the callback `async`.'
  if (typeof value === 'function') {
    return 'Call it, or wrap it with F.defer or F.later. For a TaskEither, use fromTaskEither of polyfx/fp-ts.'
  }
  if ('~effect/Effect' in Object(value)) return 'For an Effect, use fromEffect of polyfx/effect-ts.'
  if (String(Object(value)[Symbol.toStringTag]) === 'Generator') {
    return 'That is a generator: make it an effect with fn. To recurse, give the `function*` a name of its own.'
  }
  if (Array.isArray(value)) return 'Spread a list of effects, or use F.traverse.'
  return 'Wrap a plain value with F.of.'
}

const isA = (name: string, URI: unknown): boolean => String(URI).startsWith(`polyfx/${name}<`)

/**
 * The `isEffect` of an instance that gives none. It can only go by a sample, `of(undefined)`: an effect has the
 * same `typeof` and `_URI`, and is a Promise only if the sample is.
 */
export function resembles<F>(sample: Kind<F, unknown> | undefined): Functor<F>['isEffect'] {
  return (value): value is Kind<F, unknown> =>
    sample === undefined ||
    (typeof value === typeof sample &&
      (value !== null || sample === null) &&
      uriOf(value) === uriOf(sample) &&
      isThenable(value) === isThenable(sample))
}
