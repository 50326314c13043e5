import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, expected, limit, numberThat, optional, optionsError } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { type Answers, Batch, type BatchPlan, type Entry } from './batch'

/** Turns calls that are made together into one. It remembers nothing. You may fake it. */
export interface Batcher<F, K, V> {
  /**
   * Waits for a load with `key` in it, and fails if that does, or gives a Map without the key. A call that is cancelled
   * before the load starts takes its key back. The load is cancelled with its last caller, who waits for its finalizers.
   * A raise goes only to the caller for whom the load started, and the others get another.
   */
  readonly get: (key: K) => Kind<F, V>
}

/** The options of `Batcher.make`. */
export interface BatcherOptions<F, K, V> {
  /**
   * Finds the values of `keys`, in which each key is once. It gives an array in that order, or a Map by key or by what
   * `keyOf` gives. It runs as a fiber of its own, with the context of its first caller. Loads may overlap.
   */
  readonly load: (keys: K[]) => Kind<F, ReadonlyArray<V> | ReadonlyMap<unknown, V>>
  /** The most keys in one load. A full one starts at once. The default is `Infinity`. */
  readonly maxSize?: number | undefined
  /** How long the first call waits for others. The default is 0, which is until the next timer can fire. */
  readonly waitMs?: number | undefined
  /** What tells keys apart, such as an object's id. The results, or else the keys, are compared as in a `Map`. */
  readonly keyOf?: ((key: K) => unknown) | undefined
}

const where = "Batcher.make's load"

/** By its shape, as a Map of another realm is no instance of this one's. */
const isMap = (value: unknown): value is ReadonlyMap<unknown, unknown> =>
  ['get', 'has', 'keys'].every((name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function')

function fromArray<K, V>(entries: Entry<K>[], keys: K[], values: ReadonlyArray<V>): Map<unknown, Outcome<V>> {
  if (values.length !== entries.length) {
    throw new RangeError(
      `${where}: gave ${values.length} values for ${entries.length} keys. Give one for each key, in order, or a Map.`,
    )
  }
  // The values might be in either order, and to guess could hand one caller what is another's.
  if (keys.length === entries.length && entries.some(({ key }, index) => !Object.is(key, keys[index]))) {
    throw new TypeError(`${where}: changed the order of its keys, and gave an array. Sort a copy, and give a Map.`)
  }
  return new Map(entries.map(({ id }, index) => [id, Outcome.completed(values[index] as V)]))
}

function fromMap<K, V>(entries: Entry<K>[], values: ReadonlyMap<unknown, V>): Map<unknown, Outcome<V>> {
  const answer = ({ id, key }: Entry<K>, index: number): Outcome<V> => {
    if (values.has(id)) return Outcome.completed(values.get(id) as V)
    if (values.has(key)) return Outcome.completed(values.get(key) as V)
    const [other] = values.keys()
    const advice =
      values.size > 0 && typeof other !== typeof id && typeof other !== typeof key
        ? `It is of type ${typeof id}, and the Map's keys are of type ${typeof other}.`
        : 'For "not found", give a value such as null.'
    const error = new RangeError(
      `${where}: gave a Map without keys[${index}], which is this error's \`key\`. ${advice}`,
    )
    // It may be secret, so it is kept from logs and spans.
    return Outcome.failed(Object.defineProperty(error, 'key', { value: key }))
  }
  return new Map(entries.map((entry, index) => [entry.id, answer(entry, index)]))
}

function create<F, K, V>(F: Concurrent<F>, options: BatcherOptions<F, K, V>): Batcher<F, K, V> {
  const { load, maxSize = Infinity, waitMs = 0, keyOf = (key: K) => key } = options
  const { returned } = guardsOf(F)
  const loadAll = (entries: Entry<K>[]): Kind<F, Answers<V>> => {
    const keys = entries.map(({ key }) => key)
    return F.map(returned(where, load, load(keys)), (values) => {
      if (Array.isArray(values)) return fromArray<K, V>(entries, keys, values)
      if (isMap(values)) return fromMap(entries, values as ReadonlyMap<unknown, V>)
      throw expected(where, 'an array or a Map as the result of its effect', values)
    })
  }
  const plan: BatchPlan<F, K, V> = { F, maxSize, waitMs, load: loadAll }
  let batch: Batch<F, K, V> | undefined
  return {
    get: (key) =>
      F.wait((waiter, supervisor) => {
        const id = keyOf(key)
        if (!batch?.isOpen) batch = new Batch(plan)
        return batch.add(id, key, waiter, supervisor)
      }),
  }
}

/** Makes batchers. */
export const Batcher: {
  /** Each run makes a new one, which holds no timer or fiber while nobody waits. A bad option is a failure. */
  readonly make: <F, K, V>(F: Concurrent<F>, options: BatcherOptions<F, K, V>) => Kind<F, Batcher<F, K, V>>
} = {
  make: (F, options) => {
    requireInstance('Batcher.make', F, 'Concurrent')
    const error = optionsError('Batcher.make', options, {
      load: callback,
      maxSize: optional(limit(1)),
      waitMs: optional(numberThat('a finite number of milliseconds from 0 up', (ms) => ms >= 0 && ms < Infinity)),
      keyOf: optional(callback),
    })
    return error ? F.throwError(error) : F.later(() => create(F, options))
  },
}
