import { none, some } from 'fp-ts/Option'
import { Queue, QueueShutdownError } from 'polyfx/std'
import { cancelled, completed } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from './support'

onEachInterpreter('Queue', (make) => {
  const { F, run, start, settle, drain, errorOf, into } = kit(make)
  const bounded = (capacity: number) => Queue.bounded<AnyF, number>(F, capacity)

  test('each run makes a new queue, whose members work when destructured', () =>
    run(
      F.fx(function* ($) {
        const making = bounded(2)
        const { offer, take, tryOffer, tryTake, size, shutdown } = yield* $(making)
        const other = yield* $(making)
        expect(yield* $(F.tupled(offer(1), tryOffer(2), tryOffer(3)))).toEqual([undefined, true, false])
        expect(yield* $(F.tupled(size, other.size))).toEqual([2, 0])
        expect(yield* $(F.tupled(take, tryTake, tryTake, shutdown))).toEqual([1, some(2), none, undefined])
      }),
    ))

  test('items pass untouched, whether or not the taker had to wait', () =>
    run(
      F.fx(function* ($) {
        const items = [undefined, null, Promise.resolve(1), F.unit]
        const queue = yield* $(Queue.unbounded(F))
        const takers = yield* $(F.traverse(items, () => start(queue.take)))
        yield* $(F.traverse([...items, ...items], queue.offer))
        const got = [...(yield* $(F.traverse(takers, (taker) => taker.join))), ...(yield* $(drain(queue)))]
        expect(got).toHaveLength(8)
        got.forEach((item, i) => expect(item).toBe(items[i % 4]))
      }),
    ))

  test('keeps order as it grows, wraps round and shrinks', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(Queue.unbounded<AnyF, number>(F))
        const got: number[] = []
        const offering = (i: number) => F.followedBy(queue.offer(i), i % 3 ? F.unit : into(got, queue.take))
        yield* $(F.traverse(range(9000), offering))
        expect([...got, ...(yield* $(drain(queue)))]).toEqual(range(9000))
      }),
    ))

  test('a full queue makes offers wait, and lets them in by order of arrival', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(1))
        const offered: number[] = []
        yield* $(F.traverse([1, 2, 3], (n) => start(into(offered, F.as(queue.offer(n), n)))))
        expect([offered, yield* $(queue.size)]).toEqual([[1], 1])
        expect(yield* $(F.tupled(queue.take, queue.tryOffer(9)))).toEqual([1, false])
        yield* $(settle)
        expect(offered).toEqual([1, 2])
        expect(yield* $(F.tupled(queue.take, queue.take))).toEqual([2, 3])
      }),
    ))

  test('with a capacity of 0, an offer waits for a taker', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(0))
        expect(yield* $(queue.tryOffer(1))).toBe(false)
        const offerer = yield* $(start(F.followedBy(queue.offer(2), F.monotonic)))
        yield* $(F.sleep(9))
        expect(yield* $(F.tupled(queue.size, queue.take, offerer.join))).toEqual([0, 2, 10])
      }),
    ))

  test.each([
    ['sliding', [0, 3, 4]],
    ['dropping', [0, 1, 2]],
  ] as const)('a %s queue drops only what no taker waits for', (kind, kept) =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(Queue[kind]<AnyF, number>(F, 2))
        const taker = yield* $(start(queue.take))
        yield* $(F.traverse(range(5), queue.offer))
        expect([yield* $(taker.join), ...(yield* $(drain(queue)))]).toEqual(kept)
      }),
    ),
  )

  test('a newcomer never takes what a waiting taker is due', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(4))
        const taker = yield* $(start(queue.take))
        expect(yield* $(F.followedBy(queue.offer(1), queue.tryTake))).toEqual(none)
        expect(yield* $(F.followedBy(queue.offer(2), queue.take))).toBe(2)
        expect(yield* $(taker.join)).toBe(1)
      }),
    ))

  test('an offer in the same tick as the cancel of its taker stays queued, in its place', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(1))
        const taker = yield* $(start(F.chain(queue.take, F.of)))
        yield* $(F.tupled(queue.offer(1), queue.offer(2), taker.cancel))
        expect(yield* $(F.tupled(taker.outcome, queue.tryOffer(3)))).toEqual([cancelled, false])
        expect(yield* $(drain(queue))).toEqual([1, 2])
      }),
    ))

  test.each([false, true])('when the taker just woken is cancelled, the other gets the item (shutdown: %s)', (shut) =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(1))
        const [first, second, third] = yield* $(F.tupled(start(queue.take), start(queue.take), start(queue.take)))
        yield* $(F.tupled(queue.offer(1), shut ? queue.shutdown : F.unit, first.cancel))
        expect(yield* $(F.tupled(first.outcome, second.outcome))).toEqual([cancelled, completed(1)])
        yield* $(queue.shutdown)
        expect(yield* $(errorOf(third.join))).toBeInstanceOf(QueueShutdownError)
      }),
    ),
  )

  test('shutdown refuses offers, waiting or later, and lets takers have what is left', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(2))
        const offerer = yield* $(start(errorOf(F.traverse([1, 2, 3], queue.offer))))
        yield* $(F.followedBy(queue.shutdown, queue.shutdown))
        expect(yield* $(F.tupled(queue.take, queue.tryTake))).toEqual([1, some(2)])
        const late = [queue.offer(4), queue.tryOffer(4), queue.take, queue.tryTake]
        expect([yield* $(offerer.join), ...(yield* $(F.traverse(late, errorOf)))]).toEqual(
          ['offer', 'offer', 'tryOffer', 'take', 'tryTake'].map((member) =>
            named('QueueShutdownError', new RegExp(`^Queue.${member}: the queue is shut down`)),
          ),
        )
      }),
    ))

  test.each([
    ['bounded', -1],
    ['bounded', 1.5],
    ['bounded', NaN],
    ['bounded', Infinity],
    ['sliding', 0],
    ['dropping', 0],
  ] as const)('Queue.%s with a capacity of %d fails with a RangeError', async (kind, capacity) => {
    const message = new RegExp(`^Queue.${kind}: the capacity .* is ${capacity}$`)
    await expect(run(Queue[kind](F, capacity))).rejects.toEqual(named('RangeError', message))
  })

  test('a missing capacity or instance is named', async () => {
    await expect(run(bounded(undefined as never))).rejects.toEqual(named('TypeError', /capacity .*undefined/))
    expect(() => Queue.bounded(16 as never, undefined as never)).toThrow(/^Queue.bounded: expected an instance .* 16/)
    expect(() => Queue.unbounded(undefined as never)).toThrow(/^Queue.unbounded: expected an instance/)
  })
})
