import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Concurrent, Keeper, Supervisor } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, duration, limit, optional, optionsError } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'
import { LOOKUP, Lookups } from './lookups'
import { Lru } from './lru'
import { PATIENCE_MS, unlessStuck } from './patience'

/**
 * Remembers the results of a lookup, and runs at most one for each key at a time. You may fake it.
 *
 * Without a `stuckMs`, a lookup that has run for five minutes is taken to hang if a caller then gives up on it, or if
 * others wait behind it after an `invalidate` or a `refresh`. It is cancelled, and its callers wait for a new one, which
 * gets twice as long.
 */
export interface Cache<F, K, V> {
  /**
   * Gives the value that is kept, or else waits for a lookup, and fails if that does. A failure is not kept. The lookup
   * is cancelled when its last caller is, and that caller waits for its finalizers. A raise goes only to the caller
   * for whom the lookup started, and the others get another. A lookup that would so wait for itself fails,
   * unless it asks in a `timeout`, a `race` or a fork.
   */
  readonly get: (key: K) => Kind<F, V>
  /**
   * Waits for a lookup that begins after this call, and fails and is cancelled like `get`. The old value stays for
   * others until the new one comes, or if none does.
   */
  readonly refresh: (key: K) => Kind<F, V>
  /** Keeps `value`, in place of what a lookup under way will give. Never waits. */
  readonly set: (key: K, value: V) => Kind<F, void>
  /** Forgets the key. A lookup under way answers the callers that it has, and no later one. Never waits. */
  readonly invalidate: (key: K) => Kind<F, void>
  /** `invalidate` for every key. Never fails or waits. */
  readonly invalidateAll: Kind<F, void>
  /** How many values it holds, of which some may have expired. Never fails or waits. */
  readonly size: Kind<F, number>
}

/** The options of `Cache.make`. */
export interface CacheOptions<F, K, V> {
  /** Finds the value of a key. It runs as a fiber of its own, with the key and the context of one of its callers. */
  readonly lookup: (key: K) => Kind<F, V>
  /** The most values to keep, or `Infinity`. The least recently used goes first. */
  readonly capacity: number
  /** For how many milliseconds a value is good, from when it was kept. The default is `Infinity`. */
  readonly ttl?: number | undefined
  /** What tells keys apart, such as an object's id. The results, or else the keys, are compared as in a `Map`. */
  readonly keyOf?: ((key: K) => unknown) | undefined
  /**
   * How long a lookup that has lost its last caller goes on, so that its value is kept for the next. That caller leaves
   * at once, and a failure is reported. The default is 0.
   */
  readonly graceMs?: number | undefined
  /**
   * A lookup that takes so long is cancelled, and its callers fail with a `TimeoutError`. Unlike `timeout`, it does not
   * wait for the lookup to stop, so the next one of that key may overlap it. It takes the place of the rule for five
   * minutes, so with `Infinity` no lookup is ever taken to hang.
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
    return lookupsOf(id, supervisor.runtime).join(waiter, supervisor, lookUp(key), 'Cache.get')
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

/** Makes caches. */
export const Cache: {
  /**
   * Each run makes a new, empty one, which holds no timer or fiber while nobody waits, but for a `graceMs`. A bad
   * option is a failure.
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
