import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, expected, limit, numberThat, optional, optionsError } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { type Answers, Batch, type BatchPlan, type Entry } from './batch'

/**
 * Gathers lookups that are made at about the same time into one call, such as one query for fifty customers.
 *
 * It remembers nothing: for that, make its `get` the `lookup` of a `Cache`. `get` works when destructured, and a test
 * may implement this interface itself.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Batcher } from 'polyfx/std'
 *
 * const load = (ids: number[]) =>
 *   IO.effect(async () => {
 *     console.log('loading', ids)
 *     return new Map(ids.map((id) => [id, `customer ${id}`]))
 *   })
 *
 * const customers = await IO.runPromise(Batcher.make(IO, { load, maxSize: 100 }))
 *
 * console.log(await IO.runPromise(IO.parTraverse([7, 8, 7], customers.get)))
 * // => loading [ 7, 8 ]
 * // => [ 'customer 7', 'customer 8', 'customer 7' ]
 * ```
 */
export interface Batcher<F, K, V> {
  /**
   * Adds `key` to the next load, waits for that, and returns the key's value.
   *
   * - If the load fails, all its callers get the error. A raise goes only to its first caller, and the load runs again
   *   for the others. So have `load` return an expected error as a value.
   * - If a call is cancelled before the load starts, its key is left out, unless another call wants it. When the last
   *   caller is cancelled, so is the load, and that caller waits for its finalizers.
   */
  readonly get: (key: K) => Kind<F, V>
}

/** The options of `Batcher.make`. */
export interface BatcherOptions<F, K, V> {
  /**
   * Returns the effect that finds the values of `keys`, which has no duplicates. Its result is a `Map` or an array.
   *
   * - A `Map` suits a database, which returns rows in any order. Key it by the keys, or by what `keyOf` returns. The
   *   callers of a key that it lacks fail with a `RangeError`, so for "not found", put in a value such as `null`.
   * - An array must have a value for each key, in the order of `keys`. If its length is wrong, or you have sorted
   *   `keys` in place, all the callers fail.
   *
   * A load runs as a fiber of its own, with the `Local`s of its first caller, although it serves others too. So put a
   * tenant in the key. Loads may overlap, and one that hangs does not hold up the others.
   */
  readonly load: (keys: K[]) => Kind<F, ReadonlyArray<V> | ReadonlyMap<unknown, V>>
  /** The most keys in one load. A batch that is full starts at once. The default is `Infinity`. */
  readonly maxSize?: number | undefined
  /**
   * How many milliseconds the first call of a batch waits for others. The default is 0, which still waits as
   * `setTimeout(…, 0)` does.
   */
  readonly waitMs?: number | undefined
  /**
   * Returns what to compare keys by, such as an id. Without it, keys are compared as in a `Map`, so give it for keys
   * that are objects.
   */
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

/** Makes a `Batcher`. */
export const Batcher: {
  /**
   * An effect that makes a new batcher each time it is run. It fails on a bad or unknown option, with an error that
   * names it.
   *
   * A batcher needs no closing. While nobody waits it holds no timer or fiber.
   */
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
