import { takeUpTo, Topic, type TopicOptions } from 'polyfx/std'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from '../coordination/support'

onEachInterpreter('Topic', (make) => {
  const { F, run, start, drain, errorOf, into, anyOrder, everywhere } = kit(make)
  const topicOf = (whenFull: TopicOptions['whenFull'], capacity = 2) =>
    Topic.make<AnyF, number>(F, { capacity, whenFull })

  test('every subscriber gets what is published while it subscribes, in one order', () =>
    anyOrder(
      F.fx(function* ($) {
        const topic = yield* $(topicOf('wait', 1))
        yield* $(topic.publish(-1))
        const listen = topic.subscribe.use((queue) => F.traverse(range(6), () => queue.take))
        const [a, b] = yield* $(F.tupled(start(listen), start(listen)))
        yield* $(F.parTraverse(range(6), topic.publish))
        const [first, second] = yield* $(F.tupled(a.join, b.join))
        expect([[...first].sort(), second, yield* $(topic.subscribers)]).toEqual([range(6), first, 0])
      }),
    ))

  test.each([
    ['dropOldest', [2, 3]],
    ['dropNewest', [0, 1]],
  ] as const)('with %s, only the slow subscriber loses items', (whenFull, kept) =>
    run(
      F.fx(function* ($) {
        const topic = yield* $(topicOf(whenFull))
        const [slow, quick] = [yield* topic.subscribe.hold($), yield* topic.subscribe.hold($)]
        expect(yield* $(F.traverse(range(4), (n) => F.followedBy(topic.publish(n), quick.take)))).toEqual(range(4))
        expect(yield* $(drain(slow))).toEqual(kept)
      }),
    ),
  )

  test('a publisher waits for the slowest, until it takes or leaves', () =>
    run(
      F.fx(function* ($) {
        const topic = yield* $(topicOf('wait', 1))
        yield* $(start(topic.subscribe.use((queue) => F.tupled(F.sleep(20), takeUpTo(F, queue, 1), F.sleep(30)))))
        expect(yield* $(F.traverse(range(3), (n) => F.followedBy(topic.publish(n), F.monotonic)))).toEqual([1, 20, 50])
      }),
    ))

  test('a shutdown fails the publishers, and ends each queue after its items', () =>
    run(
      F.fx(function* ($) {
        const topic = yield* $(topicOf('wait', 1))
        const queue = yield* topic.subscribe.hold($)
        const waiting = yield* $(F.followedBy(topic.publish(0), start(errorOf(topic.publish(1)))))
        expect(yield* $(F.followedBy(topic.shutdown, queue.take))).toBe(0)
        const late = topic.subscribe.use(({ take }) => take)
        const errors = yield* $(F.tupled(waiting.join, ...[topic.publish(2), queue.take, late].map(errorOf)))
        expect(errors).toEqual(Array(4).fill(named('QueueShutdownError', /shut down/)))
      }),
    ))

  test('an item has reached all subscribers or none, wherever the cancel comes', () =>
    everywhere(
      F.fx(function* ($) {
        const topic = yield* $(topicOf('wait', 1))
        const subscriptions = yield* $(F.traverse(range(2), () => topic.subscribe.allocate))
        const readers = subscriptions.map(({ value: queue }) => ({ queue, taken: [] as number[] }))
        const published: number[] = []
        return {
          program: F.race(
            F.parTraverse(range(3), (n) => into(published, F.as(topic.publish(n), n))),
            topic.subscribe.use((queue) => F.forever(queue.take)),
            ...readers.map(({ queue, taken }, i) => F.forever(F.followedBy(F.sleep(i + 1), into(taken, queue.take)))),
          ),
          invariant: () =>
            F.fx(function* ($) {
              for (const { queue, taken } of readers) expect([...taken, ...(yield* $(drain(queue)))]).toEqual(published)
              expect(yield* $(F.followedBy(topic.publish(9), topic.subscribers))).toBe(2)
            }),
        }
      }),
    ))
})
