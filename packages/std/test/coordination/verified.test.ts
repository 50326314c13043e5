import { deepStrictEqual as same, ok } from 'node:assert'
import type { ConcurrentEffect } from 'polyfx'
import {
  acquirePermits,
  Deferred,
  modifyEffect,
  modifyThen,
  MVar,
  offerAll,
  peek,
  Queue,
  QueueShutdownError,
  Ref,
  releasePermits,
  Semaphore,
  StateCache,
  takeUpTo,
  tryAcquirePermits,
  updateEffect,
} from 'polyfx/std'
import type { AnyF } from '../../../../test/support/interpreters'
import { beside, type Fx, into, verified } from '../../../../test/support/verified'
import { range } from './support'

type Instance = ConcurrentEffect<AnyF>

/** One fault that fails and one that is slow. The others would double the time. */
const faults = ['fail', 'lateStart'] as const

const sorted = (...items: number[]) => items.sort()

const untilShutdown = (F: Instance, fa: Fx): Fx =>
  F.handleErrorWith(fa, (error) => (error instanceof QueueShutdownError ? F.unit : F.throwError(error)))

const rest = (F: Instance, queue: Queue<AnyF, number>): Fx<number[]> =>
  F.chain(queue.size, (size) => F.traverse(range(size), () => queue.take))

describe('Queue', () => {
  for (const capacity of [0, Infinity]) {
    const make = (F: Instance) =>
      capacity === Infinity ? Queue.unbounded<AnyF, number>(F) : Queue.bounded<AnyF, number>(F, capacity)

    verified(`of ${capacity}: a cancelled takeUpTo loses nothing, and leaves nobody waiting`, 1, (F) =>
      F.map(make(F), (queue) => {
        const batches: number[][] = []
        const taken: number[] = []
        const consumer = untilShutdown(F, F.forever(into(F, taken, queue.take)))
        const producer = F.followedBy(offerAll(F, queue, [1, 2, 3]), queue.shutdown)
        const victim = untilShutdown(F, into(F, batches, takeUpTo(F, queue, 2)))
        return {
          program: beside(F, victim, consumer, F.followedBy(F.cede, producer)),
          invariant: () =>
            F.map(rest(F, queue), (left) => {
              same(sorted(...batches.flat(), ...taken, ...left), [1, 2, 3])
              same(left, [])
            }),
        }
      }),
    )
  }

  verified('holds just what was accepted, when an offer meets a cancel, a timeout and a shutdown', 1, (F) =>
    F.map(Queue.bounded<AnyF, number>(F, 0), (queue) => {
      const accepted: number[] = []
      const taken: number[] = []
      const offer = (item: number) => untilShutdown(F, into(F, accepted, F.as(queue.offer(item), item)))
      const take = F.followedBy(F.sleep(5), untilShutdown(F, into(F, taken, queue.take)))
      const shutdown = F.followedBy(F.sleep(5), queue.shutdown)
      return {
        program: beside(F, F.followedBy(F.cede, offer(1)), F.timeoutTo(offer(2), 5, F.unit), take, shutdown),
        invariant: () => F.map(rest(F, queue), (left) => same(sorted(...taken, ...left), sorted(...accepted))),
      }
    }),
  )

  verified('peek takes nothing and ends at a shutdown, and a take that times out drops nothing', 1, (F) =>
    F.map(Queue.bounded<AnyF, number>(F, 1), (queue) => {
      const taken: number[] = []
      const take = F.timeoutTo(into(F, taken, queue.take), 5, F.unit)
      const look = F.followedBy(
        F.sleep(5),
        untilShutdown(
          F,
          F.map(peek(F, queue), (item) => same(item, 1)),
        ),
      )
      return {
        program: beside(F, take, F.tupled(F.sleep(5), queue.offer(1), queue.shutdown), look),
        invariant: () => F.map(rest(F, queue), (left) => same([...taken, ...left], [1])),
      }
    }),
  )

  for (const kind of ['sliding', 'dropping'] as const) {
    verified(`${kind}: each item is taken, kept or discarded, once`, 1, (F, { faulty }) => {
      const offered: number[] = []
      const gone: number[] = []
      const discard = faulty(F.unit, { name: 'onDiscard', faults })
      const onDiscard = (item: number) => F.followedBy(into(F, gone, F.of(item)), discard)
      return F.map(Queue[kind](F, 1, { onDiscard }), (queue) => {
        const offer = (item: number) => into(F, offered, F.as(queue.offer(item), item))
        const take = F.timeoutTo(into(F, gone, queue.take), 0, F.unit)
        return {
          program: beside(F, F.parTupled(take, offer(1)), F.traverse([2, 3], offer)),
          invariant: () => F.map(rest(F, queue), (left) => same(sorted(...gone, ...left), sorted(...offered))),
        }
      })
    })
  }
})

describe('Semaphore', () => {
  /** All its permits are free, and none can be given back. */
  const isWhole = (F: Instance, semaphore: Semaphore<AnyF>) =>
    F.map(F.tupled(semaphore.available, F.attempt(semaphore.release), tryAcquirePermits(F, semaphore, 2)), (all) =>
      same([all[0], all[1]._tag, all[2]], [2, 'Left', true]),
    )

  verified('withPermits never lets in too many, and gets every permit back', 1, (F, { faulty }) =>
    F.map(Semaphore.make(F, 2), (semaphore) => {
      let inside = 0
      const work = faulty(F.sleep(5), { name: 'work', faults: ['fail'] })
      const holding = (count: number) =>
        F.bracket(
          F.later(() => ok((inside += count) <= 2)),
          () => work,
          () => F.later(() => (inside -= count)),
        )
      const one = semaphore.withPermit(holding(1))
      return {
        program: beside(
          F,
          F.followedBy(F.cede, semaphore.withPermits(2, holding(2))),
          one,
          F.timeoutTo(one, 5, F.unit),
        ),
        invariant: () => isWhole(F, semaphore),
      }
    }),
  )

  for (const whose of ['its own', "the user's"]) {
    verified(`the functions for several permits take all or none, with ${whose} members`, 1, (F, { faulty }) =>
      F.map(Semaphore.make(F, 2), (real) => {
        const { acquire, tryAcquire } = real
        const own = () => faulty({ acquire, tryAcquire }, { faults: ['fail'] })
        const semaphore = whose === 'its own' ? real : { ...real, ...own() }
        const giveBack = releasePermits(F, semaphore, 2)
        const both = F.uncancellable((poll) =>
          F.chain(poll(acquirePermits(F, semaphore, 2)), () => F.guarantee(poll(F.cede), giveBack)),
        )
        const attempt = F.chain(tryAcquirePermits(F, semaphore, 2), (got) => (got ? giveBack : F.unit))
        return { program: beside(F, F.followedBy(F.cede, both), both, attempt), invariant: () => isWhole(F, real) }
      }),
    )
  }
})

describe('Ref', () => {
  verified('holds each update that succeeded, once, and no other', 1, (F, { faulty }) =>
    F.map(Ref.make<AnyF, number[]>(F, []), (ref) => {
      const written: number[] = []
      const append = faulty((items: number[], item: number) => F.as(F.cede, [...items, item]), {
        name: 'append',
        faults,
      })
      const modify = modifyEffect(F, ref, (items) => F.map(append(items, 1), (next) => [next, 1] as const))
      const update = updateEffect(F, ref, (items) => append(items, 2))
      const plain = ref.modify((items) => [[...items, 3], 3])
      return {
        program: beside(F, into(F, written, modify), into(F, written, F.as(update, 2)), into(F, written, plain)),
        invariant: () =>
          F.map(F.followedBy(updateEffect(F, ref, F.of), ref.get), (items) =>
            same(sorted(...items), sorted(...written)),
          ),
      }
    }),
  )

  verified('modifyThen runs its effect once for each change', 2, (F, { faulty }) =>
    F.map(Ref.make(F, 0), (ref) => {
      const told: number[] = []
      const work = faulty(F.unit, { name: 'work', faults })
      const bump = modifyThen(F, ref, (n, poll) => [n + 1, F.followedBy(into(F, told, F.of(n)), poll(work))])
      return {
        program: beside(F, bump, bump),
        invariant: () => F.map(ref.get, (n) => same(sorted(...told), range(n))),
      }
    }),
  )
})

verified('Deferred is set once, and all who wait get that', 1, (F) =>
  F.map(Deferred.make<AnyF, number>(F), (deferred) => {
    const winners: number[] = []
    const seen: unknown[] = []
    const result = F.handleError(deferred.get, (error) => error)
    const set = (n: number, fa: Fx<boolean>) => F.map(fa, (won) => won && winners.push(n))
    const get = into(F, seen, result)
    return {
      program: beside(F, F.parTupled(get, set(1, deferred.complete(1))), get, set(2, deferred.fail(2))),
      invariant: () => F.map(result, (last) => same([[last], [last]], [winners, [...new Set(seen)]])),
    }
  }),
)

verified('MVar, as a lock, keeps its one value and counts each turn', 1, (F, { faulty }) =>
  F.map(MVar.make(F, 0), (box) => {
    let turns = 0
    const work = faulty(F.sleep(5), { name: 'work', faults: ['fail'] })
    const turn = F.uncancellable((poll) =>
      F.chain(poll(box.take), (n) =>
        F.guarantee(
          poll(work),
          F.defer(() => (turns++, box.put(n + 1))),
        ),
      ),
    )
    return {
      program: beside(F, F.followedBy(F.cede, turn), turn, F.timeoutTo(turn, 5, F.unit), box.read),
      invariant: () => F.map(F.tupled(box.take, box.tryTake), ([n, more]) => same([n, more._tag], [turns, 'None'])),
    }
  }),
)

verified('StateCache tells a listener of each change, and brings an observer to the newest', 1, (F, { faulty }) =>
  F.map(StateCache.make(F, 0), (cache) => {
    const heard: number[] = []
    const shown: number[] = []
    const paint = faulty(F.unit, { name: 'render', faults: ['lateStart'] })
    const observer = cache.observe((n) => (shown.push(n), paint))
    const bump = cache.update((n) => n + 1)
    cache.subscribe(() => heard.push(cache.getSnapshot()))
    return {
      program: beside(F, F.followedBy(F.cede, bump), F.timeoutTo(observer, 1e8, F.unit), bump),
      invariant: () => {
        same(heard, range(cache.getSnapshot() + 1).slice(1))
        same(shown, sorted(...new Set([...shown, cache.getSnapshot()])))
      },
    }
  }),
)
