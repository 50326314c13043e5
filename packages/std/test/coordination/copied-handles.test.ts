import { acquirePermits, peek, Queue, releasePermits, Semaphore, takeUpTo, tryAcquirePermits } from 'polyfx/std'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit, named } from './support'

onEachInterpreter('a handle that the user has copied', (make) => {
  const { F, run, start, errorOf, anyOrder, everywhere } = kit(make)
  const wrapped = <A>(fa: Fx<A>) => F.followedBy(F.unit, fa)

  it('peek sees its items while it has its take or its tryTake', async () => {
    const queue = await run(F.tap(Queue.unbounded<AnyF, number>(F), ({ offer }) => offer(1)))
    const copies = [
      { ...queue, offer: () => F.unit },
      { ...queue, take: wrapped(queue.take) },
    ]
    expect(await run(F.traverse(copies, (copy) => peek(F, copy)))).toEqual([1, 1])
  })

  it('takeUpTo goes through a tryTake that was replaced', async () => {
    const queue = await run(F.tap(Queue.unbounded<AnyF, number>(F), ({ offer }) => F.traverse([1, 2], offer)))
    expect(await run(takeUpTo(F, { ...queue, tryTake: F.of({ _tag: 'None' }) }, 9))).toEqual([1])
  })

  describe.each([
    ['as it is', (semaphore: Semaphore<AnyF>) => ({ ...semaphore })],
    [
      'with members of its own',
      (s: Semaphore<AnyF>) => ({
        ...s,
        acquire: wrapped(s.acquire),
        tryAcquire: wrapped(s.tryAcquire),
        release: wrapped(s.release),
      }),
    ],
  ])('a Semaphore %s', (_, copy) => {
    const three = F.map(Semaphore.make(F, 3), copy)

    it('gives and takes several permits, all or none', async () => {
      const s = await run(three)
      const moves = [
        acquirePermits(F, s, 2),
        tryAcquirePermits(F, s, 2),
        releasePermits(F, s, 2),
        tryAcquirePermits(F, s, 3),
      ]
      const seen = F.traverse<Fx<unknown>, unknown>(moves, (move) => F.tupled(move, s.available))
      expect(await run(seen)).toEqual([
        [undefined, 1],
        [false, 1],
        [undefined, 3],
        [true, 0],
      ])
      expect(await run(errorOf(acquirePermits(F, s, 4)))).toEqual(named('RangeError', /would wait forever/))
      expect(await run(errorOf(releasePermits(F, s, 4)))).toEqual(named('RangeError', /release/))
    })

    it('serves two fibers that each need most of it', async () => {
      const use = (s: Semaphore<AnyF>) => F.followedBy(acquirePermits(F, s, 3), releasePermits(F, s, 3))
      const left = await anyOrder(F.chain(three, (s) => F.followedBy(F.parTupled(use(s), use(s)), s.available)))
      expect(new Set(left)).toEqual(new Set([3]))
    })

    it('holds none after a cancel', () =>
      everywhere(
        F.map(
          F.tap(three, (s) => start(s.withPermit(F.sleep(5)))),
          (s) => ({
            program: acquirePermits(F, s, 3),
            invariant: ({ _tag }: { _tag: string }) =>
              F.map(F.followedBy(F.sleep(9), s.available), (free) => free === (_tag === 'Completed' ? 0 : 3)),
          }),
        ),
      ))
  })
})
