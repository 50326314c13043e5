/* Generated operations, run against the real thing and against a model made of plain arrays. */
import fc from 'fast-check'
import { none, some } from 'fp-ts/Option'
import type { Fiber } from 'polyfx'
import { Deferred, Queue, Semaphore } from 'polyfx/std'
import { runVirtual } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit } from './support'

const SHUT = 'QueueShutdownError'

/** Operations are known by their place in the script, which is also the item of an offer. */
class QueueModel {
  items: number[] = []
  takers: number[] = []
  offerers: number[] = []
  closed = false
  results = new Map<number, unknown>()

  constructor(
    readonly kind: 'bounded' | 'sliding' | 'dropping',
    readonly capacity: number,
  ) {}

  add(item: number) {
    if (this.takers.length > 0) this.results.set(this.takers.shift()!, item)
    else if (this.items.length < this.capacity) this.items.push(item)
    else if (this.kind === 'sliding') this.items = [...this.items.slice(1), item]
    else return false
    return true
  }

  remove() {
    const offerer = this.offerers.shift()
    if (offerer !== undefined) {
      this.items.push(offerer)
      this.results.set(offerer, undefined)
    }
    return this.items.shift()
  }

  offer(id: number) {
    if (this.closed) this.results.set(id, SHUT)
    else if (this.add(id) || this.kind === 'dropping') this.results.set(id, undefined)
    else this.offerers.push(id)
  }

  tryOffer(id: number) {
    this.results.set(id, this.closed ? SHUT : this.add(id))
  }

  take(id: number) {
    const item = this.remove()
    if (item !== undefined || this.closed) this.results.set(id, item ?? SHUT)
    else this.takers.push(id)
  }

  tryTake(id: number) {
    const item = this.remove()
    this.results.set(id, item !== undefined ? some(item) : this.closed ? SHUT : none)
  }

  shutdown(id: number) {
    this.closed = true
    for (const waiter of [...this.takers.splice(0), ...this.offerers.splice(0)]) this.results.set(waiter, SHUT)
    this.results.set(id, undefined)
  }

  cancel(id: number) {
    this.takers = this.takers.filter((taker) => taker !== id)
    this.offerers = this.offerers.filter((offerer) => offerer !== id)
  }
}

class SemaphoreModel {
  waiting: Array<{ id: number; count: number }> = []
  holding = new Map<number, number>()
  admitted: number[] = []

  constructor(public free: number) {}

  enter(id: number, count: number) {
    this.waiting.push({ id, count })
    this.admit()
  }

  /** Ends a request, whether it holds its permits or still waits. */
  exit(id: number) {
    this.free += this.holding.get(id) ?? 0
    this.holding.delete(id)
    this.waiting = this.waiting.filter((request) => request.id !== id)
    this.admit()
  }

  admit() {
    while (this.waiting.length > 0 && this.waiting[0]!.count <= this.free) {
      const { id, count } = this.waiting.shift()!
      this.free -= count
      this.holding.set(id, count)
      this.admitted.push(id)
    }
  }
}

const script = <Op extends string>(weights: Record<Op, number>) => {
  const ops = Object.entries<number>(weights).flatMap(([op, weight]) => Array<Op>(weight).fill(op as Op))
  return fc.array(fc.record({ op: fc.constantFrom(...ops), n: fc.nat(1000) }), { maxLength: 30, size: 'max' })
}

onEachInterpreter('Against a model', (make) => {
  const { F, start, settle } = kit(make)
  const shuffled = (seed: number, fa: Fx<unknown>) => runVirtual(make, () => F.asUnit(fa), { seed, ordering: 'random' })

  test('Queue', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('bounded', 'bounded', 'sliding', 'dropping'),
        fc.nat(2),
        script({ offer: 9, take: 9, tryOffer: 3, tryTake: 3, cancel: 6, shutdown: 1 }),
        fc.nat(),
        (kind, size, steps, seed) =>
          shuffled(
            seed,
            F.fx(function* ($) {
              const model = new QueueModel(kind, kind === 'bounded' ? size : size + 1)
              const queue = yield* $(Queue[kind]<AnyF, number>(F, model.capacity))
              const results = new Map<number, unknown>()
              const fibers = new Map<number, Fiber<AnyF, unknown>>()
              for (const [id, { op, n }] of steps.entries()) {
                if (op === 'cancel') {
                  const waiting = [...model.takers, ...model.offerers]
                  const target = waiting[n % waiting.length] ?? -1
                  model.cancel(target)
                  yield* $(F.followedBy(fibers.get(target)?.cancel ?? F.unit, settle))
                } else {
                  model[op](id)
                  const real: Fx<unknown> = op === 'offer' || op === 'tryOffer' ? queue[op](id) : queue[op]
                  const result = F.handleError(real, (error) => (error as Error).name)
                  fibers.set(id, yield* $(start(F.map(result, (value) => results.set(id, value)))))
                }
                expect([results, yield* $(queue.size)]).toEqual([model.results, model.items.length])
              }
            }),
          ),
      ),
      { seed: 4, numRuns: 120 },
    ))

  test('Semaphore', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 4 }),
        script({ withPermits: 5, acquire: 2, tryAcquire: 1, end: 4, cancel: 3 }),
        fc.nat(),
        (total, steps, seed) =>
          shuffled(
            seed,
            F.fx(function* ($) {
              const model = new SemaphoreModel(total)
              const semaphore = yield* $(Semaphore.make(F, total))
              const admitted = new Set<number>()
              const users = new Map<number, Record<'end' | 'cancel', Fx<unknown>>>()
              for (const [id, { op, n }] of steps.entries()) {
                const admit = F.later(() => admitted.add(id))
                if (op === 'withPermits') {
                  const count = (n % total) + 1
                  const gate = yield* $(Deferred.make(F))
                  const fiber = yield* $(F.fork(F.attempt(semaphore.withPermits(count, F.followedBy(admit, gate.get)))))
                  users.set(id, { end: n % 3 ? gate.complete(0) : gate.fail('failed'), cancel: fiber.cancel })
                  model.enter(id, count)
                } else if (op === 'acquire') {
                  const fiber = yield* $(F.fork(F.followedBy(semaphore.acquire, admit)))
                  const cancel = F.defer(() => (admitted.has(id) ? semaphore.release : fiber.cancel))
                  users.set(id, { end: semaphore.release, cancel })
                  model.enter(id, 1)
                } else if (op === 'tryAcquire') {
                  if (yield* $(semaphore.tryAcquire)) yield* $(admit)
                  users.set(id, { end: semaphore.release, cancel: semaphore.release })
                  if (model.free > 0 && model.waiting.length === 0) model.enter(id, 1)
                } else {
                  const ids = [...model.holding.keys(), ...(op === 'cancel' ? model.waiting.map(({ id }) => id) : [])]
                  const target = ids[n % ids.length] ?? -1
                  yield* $(users.get(target)?.[op] ?? F.unit)
                  model.exit(target)
                }
                yield* $(settle)
                expect([admitted, yield* $(semaphore.available)]).toEqual([new Set(model.admitted), model.free])
              }
            }),
          ),
      ),
      { seed: 4, numRuns: 120 },
    ))
})
