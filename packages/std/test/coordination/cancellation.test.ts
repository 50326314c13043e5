import { Deferred, MVar, Queue, Semaphore, StateCache } from 'polyfx/std'
import { cancelEverywhere, explore, type Setup } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit, range } from './support'

onEachInterpreter('Coordination under cancellation and any ordering', (make) => {
  const { F, start, settle, drain, into } = kit(make)
  const sorted = (items: number[]) => [...items].sort((a, b) => a - b)
  const check = (fa: Fx<unknown>) => explore(make, () => fa, { runs: 40 })
  const everywhere = async <A>(setup: ReturnType<Setup<AnyF, A>>) =>
    expect(await cancelEverywhere(make, () => setup)).toBeGreaterThan(3)

  /** A Queue or an MVar, by what they have in common. */
  const box = (kind: number | 'MVar') =>
    kind === 'MVar'
      ? F.map(MVar.empty<AnyF, number>(F), ({ put, take, tryTake }) => ({ offer: put, take, tryTake }))
      : Queue.bounded<AnyF, number>(F, kind)

  const rest = ({ tryTake }: Pick<Queue<AnyF, number>, 'tryTake'>): Fx<number[]> =>
    F.chain(tryTake, (item) =>
      item._tag === 'None' ? F.of([]) : F.map(rest({ tryTake }), (more) => [item.value, ...more]),
    )

  describe.each([0, 1, 2, 'MVar'] as const)('a box of %s', (kind) => {
    test('holds or has delivered exactly what was offered, wherever the cancel comes', () =>
      everywhere(
        F.map(box(kind), (queue) => {
          const offered: number[] = []
          const taken: number[] = []
          const consumer = F.traverse(range(3), () => into(taken, queue.take))
          const producer = (items: number[]) => F.traverse(items, (n) => into(offered, F.as(queue.offer(n), n)))
          return {
            program: F.parTupled(consumer, consumer, producer([1, 2, 3]), producer([4, 5, 6])),
            invariant: () =>
              F.fx(function* ($) {
                expect(sorted([...taken, ...(yield* $(rest(queue)))])).toEqual(sorted(offered))
                // No waiter is left over to take this, or to stand in its way.
                expect(yield* $(F.parTupled(queue.take, queue.offer(7)))).toEqual([7, undefined])
              }),
          }
        }),
      ))

    test('serves waiting takers in order', () =>
      check(
        F.fx(function* ($) {
          const queue = yield* $(box(kind))
          const takers = yield* $(F.traverse(range(4), () => start(queue.take)))
          yield* $(F.traverse(range(4), queue.offer))
          expect(yield* $(F.traverse(takers, (taker) => taker.join))).toEqual(range(4))
        }),
      ))

    test('loses no item or wake-up when takers are cancelled as the offers come', () =>
      check(
        F.fx(function* ($) {
          const queue = yield* $(box(kind))
          const taken: number[] = []
          const doomed = yield* $(F.traverse(range(2), () => start(into(taken, queue.take))))
          yield* $(start(F.forever(into(taken, queue.take))))
          const cancelling = F.parTraverse(doomed, (taker) => taker.cancel)
          yield* $(F.parTupled(F.traverse(range(4), queue.offer), cancelling))
          yield* $(settle)
          expect(sorted(taken)).toEqual(range(4))
        }),
      ))

    test('a timed-out offer has added nothing, and one that succeeds has', () =>
      check(
        F.fx(function* ($) {
          const queue = yield* $(box(kind))
          const offering = F.parTraverse(range(4), (n) => F.timeoutTo(F.as(queue.offer(n), [n]), 10, F.of([])))
          const taking = F.followedBy(F.sleep(10), F.timeoutTo(F.tupled(queue.take), 5, F.of([])))
          const [offered, taken] = yield* $(F.parTupled(offering, taking))
          expect(sorted([...taken, ...(yield* $(rest(queue)))])).toEqual(offered.flat())
        }),
      ))
  })

  test.each<[string, (take: Fx<number>) => Fx<number>]>([
    ['timeout', (take) => F.timeout(take, 10)],
    ['nested timeouts', (take) => F.timeout(F.timeout(F.timeout(take, 10), 10), 10)],
    ['a timeout around a longer one', (take) => F.timeout(F.timeout(take, 20), 10)],
    ['race', (take) => F.race(take, F.followedBy(F.sleep(10), F.throwError('late')))],
  ])('an offer at the deadline of %s is delivered or stays queued', async (_, limit) => {
    const program = F.fx(function* ($) {
      const queue = yield* $(Queue.unbounded<AnyF, number>(F))
      const taking = F.handleError(F.tupled(limit(queue.take)), () => [])
      const [taken] = yield* $(F.parTupled(taking, F.followedBy(F.sleep(10), queue.offer(1))))
      expect([...taken, ...(yield* $(drain(queue)))]).toEqual([1])
      return taken.length
    })
    expect(new Set(await explore(make, () => program, { runs: 150 }))).toEqual(new Set([0, 1]))
  })

  test('nested timeouts around a take lose nothing to a cancel from outside', () =>
    everywhere(
      F.map(Queue.unbounded<AnyF, number>(F), (queue) => {
        const offered: number[] = []
        const taken: number[] = []
        const offering = F.followedBy(F.sleep(5), into(offered, F.as(queue.offer(1), 1)))
        return {
          program: F.parTupled(into(taken, F.timeout(F.timeout(queue.take, 10), 20)), offering),
          invariant: () => F.map(drain(queue), (left) => expect([...taken, ...left]).toEqual(offered)),
        }
      }),
    ))

  test('a race of takes on two queues removes one item only', () =>
    check(
      F.fx(function* ($) {
        const [a, b] = yield* $(F.tupled(Queue.unbounded<AnyF, number>(F), Queue.unbounded<AnyF, number>(F)))
        const racer = yield* $(start(F.race(a.take, b.take)))
        yield* $(F.parTupled(a.offer(1), b.offer(2)))
        expect(sorted([yield* $(racer.join), ...(yield* $(drain(a))), ...(yield* $(drain(b)))])).toEqual([1, 2])
      }),
    ))

  test('shutdown frees every waiter, and what was accepted is still taken', () =>
    check(
      F.fx(function* ($) {
        const queue = yield* $(Queue.bounded<AnyF, number>(F, 1))
        const offered: number[] = []
        const taken: number[] = []
        const consumer = F.attempt(F.forever(into(taken, queue.take)))
        const producing = F.parTraverse(range(5), (n) => F.attempt(into(offered, F.as(queue.offer(n), n))))
        yield* $(F.parTupled(consumer, consumer, producing, F.followedBy(F.cede, queue.shutdown)))
        expect(sorted(taken)).toEqual(sorted(offered))
      }),
    ))

  test('withPermits gives back every permit, wherever the cancel comes', () =>
    everywhere(
      F.map(Semaphore.make(F, 3), ({ withPermits, available }) => ({
        program: F.parTraverse([2, 3, 1, 2], (count) => withPermits(count, F.sleep(5))),
        invariant: () => F.map(F.tupled(available, withPermits(3, available)), (n) => expect(n).toEqual([3, 0])),
      })),
    ))

  test.each(['withPermit', 'acquire'] as const)('the wait of %s can be cancelled at any step', (member) =>
    everywhere(
      F.fx(function* ($) {
        const semaphore = yield* $(Semaphore.make(F, 1))
        yield* $(semaphore.acquire)
        const waiting = member === 'acquire' ? semaphore.acquire : semaphore.withPermit(F.unit)
        return {
          program: F.parTupled(waiting, waiting),
          invariant: () => F.map(F.followedBy(semaphore.release, semaphore.available), (n) => expect(n).toBe(1)),
        }
      }),
    ),
  )

  test('an acquire that is cancelled as a permit comes either has it or has passed it on', () =>
    check(
      F.fx(function* ($) {
        const { acquire, release, withPermit, available } = yield* $(Semaphore.make(F, 1))
        yield* $(acquire)
        const [doomed, next] = yield* $(F.tupled(start(acquire), start(withPermit(F.unit))))
        yield* $(F.parTupled(release, doomed.cancel))
        if ((yield* $(doomed.outcome))._tag === 'Completed') yield* $(release)
        expect(yield* $(F.followedBy(next.join, available))).toBe(1)
      }),
    ))

  test('a semaphore never lets out more than it has, among timeouts', () =>
    check(
      F.fx(function* ($) {
        const { withPermits, available } = yield* $(Semaphore.make(F, 3))
        const out: number[] = [0]
        const count = (change: number) => F.later(() => out.push(out.at(-1)! + change))
        const work = (n: number) => F.bracket(count(n), () => F.sleep(5), count.bind(null, -n))
        yield* $(F.parTraverse([1, 2, 3, 1, 2, 1], (n, i) => F.timeoutTo(withPermits(n, work(n)), 5 * i + 5, F.unit)))
        expect([Math.max(...out) <= 3, out.length > 4, yield* $(available)]).toEqual([true, true, 3])
      }),
    ))

  /** Deferred.get and MVar.read: both wait for one value, and use nothing up. */
  const signals = {
    'Deferred.get': F.map(Deferred.make<AnyF, number>(F), ({ get, complete }) => ({ get, set: complete })),
    'MVar.read': F.map(MVar.empty<AnyF, number>(F), ({ read, tryPut }) => ({ get: read, set: tryPut })),
  }

  describe.each(Object.entries(signals))('%s', (_, signal) => {
    test('a cancel at any step harms no other waiter', () =>
      everywhere(
        F.fx(function* ($) {
          const { get, set } = yield* $(signal)
          const bystander = yield* $(start(get))
          return {
            program: F.parTupled(get, get, F.followedBy(F.sleep(1), set(1))),
            invariant: () => F.map(F.followedBy(set(1), bystander.join), (value) => expect(value).toBe(1)),
          }
        }),
      ))

    test('every waiter gets the value that was set first', () =>
      check(
        F.fx(function* ($) {
          const { get, set } = yield* $(signal)
          const [a, b, first, second, c] = yield* $(F.parTupled(get, get, set(1), set(2), get))
          expect([a, b, c, second]).toEqual(first ? [1, 1, 1, false] : [2, 2, 2, true])
        }),
      ))
  })

  test('an observer that is cancelled at any step renders no more', () =>
    everywhere(
      F.map(StateCache.make(F, 0), ({ observe, set }) => {
        const shown: number[] = []
        const changing = F.traverse([1, 2], (n) => F.followedBy(F.sleep(2), set(n)))
        return {
          program: F.parTupled(
            observe((n) => (shown.push(n), F.sleep(1))),
            changing,
          ),
          invariant: () => F.map(F.followedBy(set(9), F.sleep(5)), () => expect(shown).toEqual(range(shown.length))),
        }
      }),
    ))

  test('an observer never goes back, and ends on the newest state', () =>
    check(
      F.fx(function* ($) {
        const { observe, update } = yield* $(StateCache.make(F, 0))
        const shown: number[] = []
        yield* $(F.fork(observe((n) => (shown.push(n), F.cede))))
        yield* $(F.parTraverse(range(6), () => update((n) => n + 1)))
        yield* $(settle)
        expect(shown).toEqual(sorted([...new Set([...shown, 6])]))
      }),
    ))
})
