import { offerAll, peek, Queue, takeUpTo } from 'polyfx/std'
import { simulate } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from './support'

onEachInterpreter('Batches, peeks and discards of a Queue', (make) => {
  const { F, run, start, settle, drain, errorOf, into, anyOrder, everywhere } = kit(make)
  const bounded = (capacity: number) => Queue.bounded<AnyF, number>(F, capacity)

  describe.each([
    ['its own', (queue: Queue<AnyF, number>) => queue],
    ["a user's", (queue: Queue<AnyF, number>) => ({ ...queue })],
  ])('takeUpTo on %s queue', (_, wrap) => {
    test('waits for one item, takes those that are there, and fails only with nothing', () =>
      run(
        F.fx(function* ($) {
          const queue = wrap(yield* $(bounded(8)))
          const waiting = yield* $(start(takeUpTo(F, queue, 3)))
          yield* $(offerAll(F, queue, range(5)))
          expect(yield* $(waiting.join)).toEqual([0, 1, 2])
          yield* $(queue.shutdown)
          expect(yield* $(takeUpTo(F, queue, Infinity))).toEqual([3, 4])
          expect(yield* $(errorOf(takeUpTo(F, queue, 1)))).toEqual(named('QueueShutdownError', /empty/))
        }),
      ))

    test('loses nothing, wherever the cancel comes', () =>
      everywhere(
        F.map(F.map(bounded(2), wrap), (queue) => {
          const [offered, batches]: [number[], number[][]] = [[], []]
          const producer = F.traverse(range(5), (n) => into(offered, F.as(queue.offer(n), n)))
          return {
            program: F.race(producer, F.forever(into(batches, takeUpTo(F, queue, 3)))),
            invariant: () => F.map(drain(queue), (left) => expect([...batches.flat(), ...left]).toEqual(offered)),
          }
        }),
      ))
  })

  test('a batch that loses a race stays in its queue', () =>
    anyOrder(
      F.fx(function* ($) {
        const [a, b] = yield* $(F.tupled(bounded(4), bounded(4)))
        const racing = yield* $(start(F.race(takeUpTo(F, a, 4), takeUpTo(F, b, 4))))
        yield* $(F.parTupled(offerAll(F, a, [0, 1]), offerAll(F, b, [2, 3])))
        const all = yield* $(F.tupled(racing.join, drain(a), drain(b)))
        expect(all.flat().sort()).toEqual(range(4))
      }),
    ))

  test('a cancelled offerAll has added the items that fitted', () =>
    run(
      F.fx(function* ($) {
        const queue = yield* $(bounded(2))
        yield* $(F.timeoutTo(offerAll(F, queue, range(5)), 5, F.unit))
        expect(yield* $(takeUpTo(F, queue, 9))).toEqual([0, 1])
      }),
    ))

  test.each([0, 2])('peek waits for an item and leaves it, with a capacity of %d', (capacity) =>
    anyOrder(
      F.fx(function* ($) {
        const queue = yield* $(bounded(capacity))
        const early = yield* $(start(peek(F, queue)))
        yield* $(start(queue.offer(7)))
        expect(yield* $(F.tupled(early.join, peek(F, queue), queue.take))).toEqual([7, 7, 7])
      }),
    ),
  )

  test('a shutdown gives each waiter an error of its own', () =>
    run(
      F.fx(function* ($) {
        const [empty, full] = yield* $(F.tupled(bounded(0), bounded(0)))
        const waits = [empty.take, peek(F, empty), full.offer(1)]
        const fibers = yield* $(F.traverse([...waits, ...waits], (wait) => F.fork(errorOf(wait))))
        yield* $(F.tupled(settle, empty.shutdown, full.shutdown))
        const errors = yield* $(F.traverse(fibers, (fiber) => fiber.join))
        expect(errors).toEqual(Array(6).fill(named('QueueShutdownError', /shut down/)))
        expect(new Set(errors).size).toBe(6)
        expect(yield* $(errorOf(peek(F, empty)))).toEqual(named('QueueShutdownError', /^peek/))
      }),
    ))

  test.each([
    ['sliding', [0, 1], [2, 3]],
    ['dropping', [2], [0, 1]],
  ] as const)('a %s queue hands over what it discards', (kind, discards, kept) =>
    run(
      F.fx(function* ($) {
        const discarded: number[] = []
        const queue = yield* $(Queue[kind](F, 2, { onDiscard: (n: number) => into(discarded, F.of(n)) }))
        yield* $(offerAll(F, queue, range(3)))
        expect(yield* $(queue.tryOffer(3))).toBe(kind === 'sliding')
        expect([discarded, yield* $(drain(queue))]).toEqual([discards, kept])
      }),
    ),
  )

  test.each(['sliding', 'dropping'] as const)('each item offered to a %s queue is kept or discarded', (kind) => {
    const [offered, discarded]: [number[], number[]] = [[], []]
    const onDiscard = (n: number) => into(discarded, F.as(F.sleep(1), n))
    return everywhere(
      F.map(Queue[kind](F, 1, { onDiscard }), (queue) => {
        offered.length = discarded.length = 0
        return {
          program: F.parTraverse(range(3), (n) => into(offered, F.as(queue.offer(n), n))),
          invariant: () =>
            F.map(drain(queue), (left) => expect([...discarded, ...left].sort()).toEqual(offered.sort())),
        }
      }),
    )
  })

  test('a failing hook is reported, and the offer stands', async () => {
    const queue = Queue.sliding(F, 1, { onDiscard: (n: number) => F.throwError(n) })
    const program = F.chain(queue, (queue) => F.followedBy(offerAll(F, queue, [1, 2]), queue.take))
    expect(await simulate(make, () => program)).toMatchObject({ outcome: { value: 2 }, reported: [1] })
  })

  test('bad arguments are refused by name', async () => {
    const queue = await run(bounded(1))
    const refuses = async (fa: Parameters<typeof errorOf>[0], name: string, message: RegExp) =>
      expect(await run(errorOf(fa))).toEqual(named(name, message))
    await refuses(takeUpTo(F, queue, 0), 'RangeError', /^takeUpTo: the number of items/)
    await refuses(takeUpTo(F, bounded(1) as never, 1), 'TypeError', /^takeUpTo: expected a Queue, but got an effect/)
    await refuses(offerAll(F, queue, 1 as never), 'TypeError', /^offerAll: expected an array/)
    await refuses(
      peek(F, { ...queue, take: F.never, tryTake: F.never }),
      'TypeError',
      /^peek: expected a Queue that polyfx made/,
    )
    await refuses(Queue.sliding(F, 1, { onDiscard: 1 as never }), 'TypeError', /^Queue.sliding: onDiscard/)
    await refuses(Queue.dropping(F, 1, { onDrop: F.of } as never), 'TypeError', /there is no option onDrop/)
    await refuses(Queue.dropping(F, 1, F.of as never), 'TypeError', /^Queue.dropping: expected options/)
  })
})
