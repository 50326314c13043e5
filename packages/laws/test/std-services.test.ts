import * as fc from 'fast-check'
import { none, some } from 'fp-ts/Option'
import { makeIO, type URI } from 'polyfx/io'
import { type Law, serviceLaws, testLaws } from 'polyfx/laws'
import { Cache, Deferred, MVar, Queue, Ref, Semaphore, StateCache, updateEffect } from 'polyfx/std'

// Only members that never wait have a plain model. The others are checked with `verify`, beside each structure.
const make = makeIO
const [value, nothing] = [fc.tuple(fc.nat(9)), fc.tuple()]

function cell(current = 0) {
  const add = (n: number) => void (current += n)
  return { get: () => current, set: (n: number) => void (current = n), add, addSlowly: add }
}

function buffer(capacity: number, slides: boolean) {
  const items: number[] = []
  const tryOffer = (n: number) => items.length < capacity && items.push(n) > 0
  const offer = (n: number) => void (tryOffer(n) || (slides && (items.shift(), items.push(n))))
  return {
    offer,
    tryOffer,
    tryPut: tryOffer,
    tryTake: () => (items.length > 0 ? some(items.shift()) : none),
    size: () => items.length,
  }
}

const suites: Record<string, Law[]> = {
  Ref: serviceLaws({
    make,
    service: (F) =>
      F.map(Ref.make(F, 0), (ref) => ({
        ...ref,
        addSlowly: (n: number) => F.asUnit(updateEffect(F, ref, (old) => F.as(F.cede, old + n))),
      })),
    model: cell,
    calls: { get: nothing, addSlowly: value },
  }),
  StateCache: serviceLaws({
    make,
    service: (F) =>
      F.map(StateCache.make(F, 0), (state) => ({ ...state, add: (n: number) => state.update((old) => old + n) })),
    model: cell,
    calls: { get: nothing, set: value, add: value },
  }),
  'a bounded Queue': serviceLaws({
    make,
    service: (F) => Queue.bounded<URI, number>(F, 2),
    model: () => buffer(2, false),
    calls: { tryOffer: value, tryTake: nothing, size: nothing },
  }),
  'a sliding Queue': serviceLaws({
    make,
    service: (F) => Queue.sliding<URI, number>(F, 2),
    model: () => buffer(2, true),
    calls: { offer: value, tryTake: nothing },
  }),
  MVar: serviceLaws({
    make,
    service: (F) => MVar.empty<URI, number>(F),
    model: () => buffer(1, false),
    calls: { tryPut: value, tryTake: nothing },
  }),
  Deferred: serviceLaws({
    make,
    service: (F) => Deferred.make<URI, number>(F),
    model: () => {
      const values: number[] = []
      return {
        complete: (n: number) => values.push(n) === 1,
        tryGet: () => (values.length > 0 ? some(values[0]) : none),
      }
    },
    calls: { complete: value, tryGet: nothing },
  }),
  Semaphore: serviceLaws({
    make,
    service: (F) => Semaphore.make(F, 2),
    model: (left = 2) => ({ tryAcquire: () => left > 0 && left-- > 0, available: () => left }),
    calls: { tryAcquire: nothing, available: nothing },
  }),
  'a Cache in front of a table': serviceLaws({
    make,
    service: (F) => {
      const table = [0, 0]
      const lookup = (key: number) =>
        F.chain(
          F.later(() => table[key]),
          (row) => F.as(F.cede, row),
        )
      return F.map(Cache.make(F, { lookup, capacity: 1 }), ({ get, invalidate }) => ({
        get,
        write: (key: number, row: number) =>
          F.uncancellable(() => F.defer(() => ((table[key] = row), invalidate(key)))),
      }))
    },
    model: (table = [0, 0]) => ({
      get: (key: number) => table[key],
      write: (key: number, row: number) => void (table[key] = row),
    }),
    calls: { get: fc.tuple(fc.nat(1)), write: fc.tuple(fc.nat(1), fc.nat(9)) },
  }),
}

describe.each(Object.entries(suites))('%s', (_, laws) =>
  testLaws(test, laws, { runs: Number(process.env['RUNS'] ?? 3), size: 4 }),
)
