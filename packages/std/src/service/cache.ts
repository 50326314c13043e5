import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Concurrent, Keeper, Supervisor } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, duration, limit, optional, optionsError } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'
import { GET, LOOKUP, Lookups } from './lookups'
import { Lru } from './lru'
import { PATIENCE_MS, unlessStuck } from './patience'

/**
 * Remembers the results of a lookup by key, and lets callers who want the same key share one lookup.
 *
 * A failure is not remembered, so to remember "not found", make it a value. For one value with no key, use
 * `memoizeSuccess`. The methods work when destructured, and a test may implement this interface itself.
 *
 * In a service, set `stuckMs`, so that a lookup that hangs cannot block its key. If callers can time out sooner than a
 * lookup takes, set `graceMs` too, or the cache may never fill. See {@link CacheOptions}.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Cache } from 'polyfx/std'
 *
 * const lookup = (item: string) =>
 *   IO.effect(async () => {
 *     console.log('looking up', item)
 *     return item.length
 *   })
 *
 * const prices = await IO.runPromise(Cache.make(IO, { lookup, capacity: 1000, ttl: 60_000 }))
 *
 * console.log(await IO.runPromise(IO.parTraverse(['tea', 'tea', 'tea'], prices.get)))
 * // => looking up tea
 * // => [ 3, 3, 3 ]
 * ```
 */
export interface Cache<F, K, V> {
  /**
   * Returns the value that is kept for `key`, or else waits for a lookup, which all callers of that key share.
   *
   * - If the lookup fails, all who waited get the error, and the next `get` starts a new one. A raise goes only to the
   *   caller that started the lookup, and the others get a new lookup.
   * - A caller that is cancelled leaves the lookup running for the others. When the last is cancelled, so is the
   *   lookup, and that caller waits for its finalizers. `graceMs` changes that.
   * - A lookup that asks for its own key, directly or through other keys or a `Batcher`, fails instead of waiting for
   *   ever. If it asks inside a `timeout`, a `race` or a fork, that is not detected, and it just waits.
   */
  readonly get: (key: K) => Kind<F, V>
  /**
   * Looks `key` up again, and returns the new value. It waits for a lookup that begins after this call, and fails and
   * is cancelled as `get` is.
   *
   * Other callers get the old value until the new one is there. If the lookup fails, the old value stays.
   */
  readonly refresh: (key: K) => Kind<F, V>
  /**
   * Keeps a value that you have already. A lookup of that key that is under way still answers the callers that it had,
   * but its result is not kept. Never waits.
   */
  readonly set: (key: K, value: V) => Kind<F, void>
  /**
   * Forgets the value of `key`. Never waits.
   *
   * A lookup that is under way still answers the callers that it had, but no later one, and its result is not kept. So
   * write to the database and then invalidate, and no later `get` returns the old value.
   */
  readonly invalidate: (key: K) => Kind<F, void>
  /** Does what `invalidate` does, for every key. Never fails or waits. */
  readonly invalidateAll: Kind<F, void>
  /** How many values it holds, of which some may have expired. Never fails or waits. */
  readonly size: Kind<F, number>
}

/** The options of `Cache.make`, whose times are in milliseconds. */
export interface CacheOptions<F, K, V> {
  /**
   * Returns the effect that finds the value of a key.
   *
   * It runs as a fiber of its own, with the `Local`s of the caller that started it, although other callers get its
   * result too. So put whatever the result depends on, such as a tenant, in the key.
   */
  readonly lookup: (key: K) => Kind<F, V>
  /** The most values to keep: a whole number from 1 up, or `Infinity`. The least recently used goes first. */
  readonly capacity: number
  /** How long a value is good, from the end of its lookup or from `set`. The default is `Infinity`. */
  readonly ttl?: number | undefined
  /**
   * Returns what to compare keys by, such as an id. Without it, keys are compared as in a `Map`, so give it for keys
   * that are objects.
   */
  readonly keyOf?: ((key: K) => unknown) | undefined
  /**
   * How long a lookup goes on after its last caller was cancelled, so that its value is kept for the next. The default
   * is 0.
   *
   * With a grace, that caller leaves at once. If the lookup then fails, the error goes to `reportError`.
   */
  readonly graceMs?: number | undefined
  /**
   * How long a lookup may take before the cache gives up on it. In a service, set it to well above what a lookup needs.
   *
   * The lookup is then cancelled, and its callers fail with a `TimeoutError`. The cache does not wait for it to stop,
   * and the key is free at once. There is no default, because the next lookup of that key may overlap the one that was
   * given up.
   *
   * Without `stuckMs`, lookups of one key never overlap. One that has run for five minutes is taken to hang when a
   * caller gives up on it, or when others wait behind it after an `invalidate` or a `refresh`. It is cancelled, and its
   * callers wait for a new one, which is allowed twice as long. A lookup that does not stop when it is cancelled blocks
   * its key for as long as it hangs.
   *
   * Any `stuckMs` turns that rule off, so with `Infinity` no lookup is ever taken to hang.
   */
  readonly stuckMs?: number | undefined
}

function create<F, K, V>(F: Concurrent<F>, options: CacheOptions<F, K, V>): Cache<F, K, V> {
  const { lookup, ttl = Infinity, keyOf = (key: K) => key, graceMs = 0, stuckMs = Infinity } = options
  const { returned } = guardsOf(F)
  const patience = options.stuckMs === undefined ? PATIENCE_MS : Infinity
  const values = new Lru<V>(options.capacity)
  const underWay = new Map<unknown, Lookups<F, V>>()
  const timeOn = (runtime: Runtime): number => (ttl === Infinity ? 0 : runtime.monotonic())

  const keep = (id: unknown, value: V, runtime: Runtime): void => {
    const now = timeOn(runtime)
    values.set(id, value, now + ttl, now)
  }

  const lookUp = (key: K): Kind<F, V> =>
    unlessStuck(
      F,
      LOOKUP,
      stuckMs,
      F.defer(() => returned("Cache.make's lookup", lookup, lookup(key))),
    )

  const lookupsOf = (id: unknown, runtime: Runtime): Lookups<F, V> => {
    const existing = underWay.get(id)
    if (existing) return existing
    const keeper: Keeper<V> = {
      keep: (outcome, runtime) => outcome._tag === 'Completed' && (keep(id, outcome.value, runtime), true),
      isPrivate: isRaiseOrEscape,
      onIdle: () => underWay.delete(id),
    }
    const lookups = new Lookups<F, V>(keeper, graceMs, patience, runtime)
    underWay.set(id, lookups)
    return lookups
  }

  const get = (key: K, waiter: Waiter<V>, supervisor: Supervisor<F>): Canceller | void => {
    const id = keyOf(key)
    const entry = values.get(id, timeOn(supervisor.runtime))
    if (entry) return waiter.resume(Outcome.completed(entry.value))
    return lookupsOf(id, supervisor.runtime).join(waiter, supervisor, lookUp(key), GET)
  }

  return {
    get: (key) => F.wait((waiter, supervisor) => get(key, waiter, supervisor)),
    refresh: (key) =>
      F.wait((waiter, supervisor) =>
        lookupsOf(keyOf(key), supervisor.runtime).join(waiter, supervisor, lookUp(key), 'Cache.refresh', true),
      ),
    set: (key, value) =>
      F.wait((waiter, { runtime }) => {
        const id = keyOf(key)
        keep(id, value, runtime)
        underWay.get(id)?.outdate()
        underWay.get(id)?.supply(value)
        waiter.resume(done)
      }),
    invalidate: (key) =>
      F.later(() => {
        const id = keyOf(key)
        values.delete(id)
        underWay.get(id)?.outdate()
      }),
    invalidateAll: F.later(() => {
      values.clear()
      for (const lookups of [...underWay.values()]) lookups.outdate()
    }),
    size: F.later(() => values.size),
  }
}

/** Makes a `Cache`. */
export const Cache: {
  /**
   * An effect that makes a new, empty cache each time it is run. It fails on a bad or unknown option, with an error
   * that names it.
   *
   * A cache needs no closing. While nobody waits it holds no timer or fiber, except during a `graceMs`.
   */
  readonly make: <F, K, V>(F: Concurrent<F>, options: CacheOptions<F, K, V>) => Kind<F, Cache<F, K, V>>
} = {
  make: (F, options) => {
    requireInstance('Cache.make', F, 'Concurrent')
    const rules = {
      lookup: callback,
      capacity: limit(1),
      ttl: optional(duration),
      keyOf: optional(callback),
      graceMs: optional(duration),
      stuckMs: optional(duration),
    }
    const error = optionsError('Cache.make', options, rules)
    return error ? F.throwError(error) : F.later(() => create(F, options))
  },
}
