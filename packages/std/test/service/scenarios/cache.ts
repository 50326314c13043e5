import { Cache, memoizeSuccess, withRaise } from 'polyfx/std'
import type { AnyF } from '../../../../../test/support/interpreters'
import { type Fx, type Play, stage, type Timing } from './stage'

interface Call extends Timing {
  /** The last three write to the database first. */
  readonly does: 'get' | 'refresh' | 'invalidate' | 'invalidateAll' | 'set'
  readonly key?: 'a' | 'b'
}

export interface CacheCast {
  readonly capacity?: number
  readonly ttl?: number
  readonly calls: Call[]
}

/** What the database held, and when that was read or written. */
interface Row {
  readonly key: 'a' | 'b'
  readonly version: number
  readonly lookup: number
  keptAt: number
}

export const cache =
  ({ capacity = 2, ttl = Infinity, calls }: CacheCast): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noneHidden, noTimerLeft } = stage(F, context)
    const database = { a: 0, b: 0 }
    /** The versions of which the cache has been told. */
    const told = { a: 0, b: 0 }
    const running = { a: 0, b: 0 }
    let lookups = 0

    const read = faulty('read', (key: Row['key']) =>
      F.defer(() => F.as(F.sleep(2), { key, version: database[key], lookup: ++lookups, keptAt: NaN })),
    )
    const lookup = (key: Row['key']): Fx<Row> =>
      F.bracketCase(
        F.later(() => must(++running[key] === 1, 'a key has one lookup at a time')),
        () => read(key),
        (_, outcome) =>
          F.map(outcome._tag === 'Cancelled' ? F.sleep(1) : F.unit, () => {
            if (outcome._tag === 'Completed') outcome.value.keptAt = context.monotonic()
            running[key]--
          }),
      )

    return F.map(Cache.make<AnyF, Row['key'], Row>(F, { lookup, capacity, ttl }), (cache) => {
      const call = ({ does, key = 'a' }: Call): Fx =>
        F.defer((): Fx => {
          const [least, before, now] = [told[key], lookups, context.monotonic()]
          if (does === 'get' || does === 'refresh') {
            return F.map(cache[does](key), (row) => {
              must(row.key === key && row.version >= least, 'no later get sees the old value')
              must(row.keptAt + ttl > now || row.keptAt === now, 'no value is given after its ttl')
              must(does === 'get' || row.lookup > before, 'refresh gets a lookup that began after it')
            })
          }
          const row = { key, version: ++database[key], lookup: 0, keptAt: now }
          const telling = does === 'invalidateAll' ? cache[does] : cache[does](key, row)
          return F.map(telling, () => (told[key] = row.version))
        })
      const afterwards = F.fx(function* ($) {
        must(running.a + running.b === 0, 'no lookup outlives its callers')
        noTimerLeft()
        yield* $(F.traverse(['a', 'b'] as const, (key) => call({ does: 'get', key })))
        must((yield* $(cache.size)) <= capacity, 'it keeps at most capacity')
        noneHidden()
      })
      return { program: together(calls.map((c) => caller(c, call(c)))), invariant: () => afterwards }
    })
  }

export const memo =
  (users: Timing[]): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noneHidden, noTimerLeft } = stage(F, context)
    const successes: number[] = []
    let runs = 0
    let running = 0
    const load = F.bracketCase(
      F.later(
        () => (must(++running === 1 && successes.length === 0, 'it runs alone, and not after a success'), ++runs),
      ),
      faulty('load', (run: number) => F.as(F.sleep(2), run)),
      (run, { _tag }) => F.map(F.sleep(1), () => (running--, _tag === 'Completed' && successes.push(run))),
    )
    return F.map(memoizeSuccess(F, load), (shared) => {
      const use = F.map(shared, (run) => must(run === successes[0], 'all get the one success'))
      return {
        program: together(users.map((user) => caller(user, use))),
        invariant: () => (must(running === 0, 'no run outlives its users'), noneHidden(), noTimerLeft(), use),
      }
    })
  }

/** Each caller's lookup raises to that caller, so each must have one of its own. */
export const raisingCache =
  (callers: Timing[]): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noneHidden } = stage(F, context)
    const lookup = faulty('lookup', (raising: Fx) => F.followedBy(F.sleep(2), raising), ['fail', 'lateReply'])
    return F.map(Cache.make(F, { lookup, capacity: 1, keyOf: () => 'one' }), (cache) => {
      const ask = (id: number): Fx =>
        F.map(
          withRaise<AnyF, unknown, number>(F, (raise) => cache.get(raise(id))),
          (result) => must(result._tag === 'Left' && result.left === id, 'a raise goes only to its own caller'),
        )
      return {
        program: together(callers.map((timing, id) => caller(timing, ask(id)))),
        invariant: () => (noneHidden(), ask(-1)),
      }
    })
  }
