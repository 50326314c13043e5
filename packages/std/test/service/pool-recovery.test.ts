import { Pool, type PoolOptions, type Raise, Resource, withRaise } from 'polyfx/std'
import { onEachInstance } from '../../../../test/support/instances'
import type { AnyF } from '../../../../test/support/interpreters'
import { type Fx, named, range } from '../coordination/support'
import { HOUR, MINUTE, timing } from './support'

onEachInstance('A Pool', (instance) => {
  const { F } = instance
  const { observe, at, timed, within, polling } = timing(instance)

  interface Setting extends PoolOptions<AnyF, number> {
    readonly opening?: (id: number) => Fx<unknown>
    readonly closing?: (id: number) => Fx<unknown>
    readonly how?: typeof Resource.make
  }

  /** Members are numbered from 1 as they begin to open, which takes 10 ms. */
  const withPool = <A>(setting: Setting, f: (pool: Pool<AnyF, number>, log: string[]) => Fx<A>) =>
    F.defer(() => {
      const { opening = () => F.sleep(10), closing = () => F.unit, how = Resource.cancellable, ...options } = setting
      const log: string[] = []
      const note = (line: string) => F.later(() => log.push(line))
      let made = 0
      const open = F.chain(
        F.later(() => ++made),
        (id) => F.onCancel(F.as(opening(id), id), note(`cancel ${id}`)),
      )
      const close = (id: number) => F.followedBy(closing(id), note(`close ${id}`))
      return Pool.make(F, how(F, open, close), options).use((pool) => f(pool, log))
    })
  const firstHangs = (id: number) => (id === 1 ? F.never : F.sleep(10))
  const seen = (log: string[]) => F.later(() => [...log])
  const fill = (pool: Pool<AnyF, number>, count: number) =>
    F.parTraverse(range(count), () => pool.use(() => F.sleep(1)))

  describe('with a reset', () => {
    test('runs it after a failure, a raise or a cancel, and lends the member only afterwards', async () => {
      const resets: number[] = []
      const reset = () => F.map(at(5, F.monotonic), (now) => resets.push(now))
      const program = withPool({ max: 1, reset }, ({ use, get }) =>
        F.tupled(
          timed(use(F.of)),
          timed(use(() => F.throwError('failed'))),
          timed(
            within(
              20,
              use(() => F.never),
            ),
          ),
          F.asUnit(withRaise(F, (raise: Raise<AnyF, number>) => get.use(raise))),
          timed(use(F.of)),
        ),
      )
      expect(await observe(program)).toEqual([[[1, 10], ['failed', 10], ['gave up', 30], undefined, [1, 40]]])
      expect(resets).toEqual([15, 35, 40])
    })

    test.each([
      ['gives false', () => F.of(false), []],
      ['fails', () => F.throwError('broken'), ['broken']],
      ['gives no effect', async () => true, [named('TypeError', /^Pool.make's reset: .* a Promise/)]],
    ])('closes a member whose reset %s', async (_, reset, reported) => {
      const program = withPool({ max: 1, reset: reset as never }, ({ use }) =>
        F.followedBy(F.attempt(use(F.throwError)), use(F.of)),
      )
      expect(await observe(program)).toEqual([2, ...reported])
    })

    test('skips it for a member that is invalid, and stops it for one that becomes so', async () => {
      const program = withPool({ max: 1, reset: () => F.never }, ({ use, invalidate }) =>
        F.tupled(
          F.attempt(use((id) => F.followedBy(invalidate(id), F.throwError(id)))),
          F.attempt(use(F.throwError)),
          at(5, invalidate(2)),
          timed(use(F.of)),
        ),
      )
      expect((await observe(program))[0][3]).toEqual([3, 35])
    })

    test.each([
      [2, 20],
      [1, 5 * MINUTE + 20],
    ])('gets past one that hangs, with a max of %d', async (max, time) => {
      const program = withPool({ max, reset: () => F.never }, ({ use }) =>
        F.followedBy(F.attempt(use(F.throwError)), timed(use(F.of))),
      )
      expect(await observe(program)).toEqual([[2, time]])
    })
  })

  describe('with a graceMs', () => {
    const slow = { max: 2, opening: () => F.sleep(100) }
    const impatient = (pool: Pool<AnyF, number>) => F.traverse(range(4), () => at(20, within(10, pool.use(F.of))))

    test('fills though opening outlasts each borrower, which it does not without', async () => {
      const program = withPool({ ...slow, graceMs: 50 }, (pool) => F.followedBy(impatient(pool), at(1, pool.stats)))
      expect(await observe(program)).toMatchObject([{ idle: 1 }])
      const without = withPool(slow, (pool, log) => F.followedBy(impatient(pool), at(1, seen(log))))
      expect(await observe(without)).toEqual([['cancel 1', 'cancel 2', 'cancel 3', 'cancel 4']])
    })

    test('cancels the open when the grace is over, or the pool is released', async () => {
      const setting = { max: 1, graceMs: 50, opening: () => F.never }
      const program = withPool(setting, (pool, log) =>
        F.tupled(within(10, pool.use(F.of)), at(49, seen(log)), at(2, seen(log)), within(10, pool.use(F.of))),
      )
      expect(await observe(timed(program))).toEqual([[['gave up', [], ['cancel 1'], 'gave up'], 71]])
    })

    test('reports the failure of an open that nobody waits for', async () => {
      const setting = { max: 1, graceMs: Infinity, opening: () => at(30, F.throwError('refused')) }
      const program = withPool(setting, (pool) => F.followedBy(within(10, pool.use(F.of)), F.sleep(50)))
      expect(await observe(program)).toEqual([undefined, 'refused'])
    })
  })

  describe('whose open hangs', () => {
    test('cancels it soon after its borrower got another member', async () => {
      const program = withPool({ max: 9, opening: firstHangs }, (pool, log) =>
        F.followedBy(fill(pool, 2), F.tupled(at(4000, seen(log)), at(2000, seen(log)))),
      )
      expect(await observe(program)).toEqual([[[], ['cancel 1']]])
    })

    test('opens another for a borrower that has no time limit', async () => {
      const program = withPool({ max: 2, opening: firstHangs }, ({ use }) => timed(use(F.of)))
      expect(await observe(program)).toEqual([[2, 5 * MINUTE + 10]])
    })

    test('opens another beside one that borrowers keep in its grace', async () => {
      const program = withPool({ max: 9, graceMs: 1000, opening: firstHangs }, ({ use }) =>
        F.traverse(range(4), () => at(200, within(300, use(F.of)))),
      )
      expect(await observe(program)).toEqual([['gave up', 'gave up', 2, 2]])
    })

    /**
     * A request comes every so often for a minute. It gives the second in which one that came after `from` first
     * succeeded.
     */
    const firstSuccess = (pool: Pool<AnyF, number>, everyMs: number, limitMs: number, work: Fx<unknown>, from = 0) =>
      F.map(
        F.parTraverse(range(MINUTE / everyMs), (n) =>
          at(
            n * everyMs,
            within(
              limitMs,
              F.as(
                pool.use(() => work),
                n * everyMs,
              ),
            ),
          ),
        ),
        (ends) => Math.floor(Number(ends.find((came) => Number(came) > from)) / 1000),
      )

    test('frees all its slots after ten seconds, once it knows that opens are quick', async () => {
      const opening = (id: number) => (id > 1 && id <= 5 ? F.never : F.sleep(10))
      const program = withPool({ max: 4, opening }, (pool) =>
        F.followedBy(pool.use(pool.invalidate), firstSuccess(pool, 250, 1500, F.unit)),
      )
      expect(await observe(program)).toEqual([8])
    })

    test('frees its slot, though borrowers give up only in their use of the other member', async () => {
      const program = withPool({ max: 2, opening: (id) => (id === 2 ? F.never : F.sleep(10)) }, (pool, log) =>
        F.followedBy(F.tupled(fill(pool, 1), firstSuccess(pool, 600, 10_000, F.sleep(1000))), seen(log)),
      )
      expect((await observe(program))[0]).toEqual(['cancel 2'])
    })

    test('fails its borrower, if it fails in the end', async () => {
      const program = withPool({ max: 2, opening: () => at(6 * MINUTE, F.throwError('refused')) }, ({ use }) =>
        timed(use(F.of)),
      )
      expect(await observe(program)).toEqual([['refused', 6 * MINUTE]])
    })

    test.each([
      ['overlap', 2 * MINUTE, 0, 5],
      ['each come within the grace', 1000, 2 * MINUTE, 6],
    ])('frees its only slot, though borrowers %s', async (_, stayMs, graceMs, minute) => {
      const program = withPool({ max: 1, graceMs, opening: firstHangs }, ({ use }) =>
        polling(MINUTE, stayMs, use(F.of)),
      )
      expect(await observe(program)).toEqual([[2, minute]])
    })
  })

  test('grows though its uses are shorter than its opens', async () => {
    const program = withPool({ max: 2 }, (pool, log) =>
      F.followedBy(F.tupled(fill(pool, 1), fill(pool, 2)), at(20, F.tupled(pool.stats, seen(log)))),
    )
    expect(await observe(program)).toEqual([[{ idle: 2, busy: 0, waiting: 0 }, []]])
  })

  test('lets an open that is merely slow finish', async () => {
    const slow = { max: 1, opening: () => F.sleep(12 * MINUTE) }
    expect(await observe(withPool(slow, ({ use }) => timed(use(F.of))))).toEqual([[1, 12 * MINUTE]])
    const [[id]] = await observe(withPool(slow, ({ use }) => polling(MINUTE, 2 * MINUTE, use(F.of))))
    expect(id).toBe(3)
  })

  test.each([
    ['a member that is idle', 2, 2, [1, 10_000]],
    ['a new member', 2, 1, [2, 10_010]],
    ['its own slot', 1, 1, [2, 5 * MINUTE + 10]],
  ])('gets past a check that hangs, to %s', async (_, max, count, [id, ms]) => {
    const check = (member: number) => (member === count ? F.never : F.unit)
    const program = withPool({ max, check }, (pool) => F.followedBy(fill(pool, count), timed(pool.use(F.of))))
    expect(await observe(program)).toEqual([[id, 11 + ms!]])
  })

  test('cancels a check that hangs with its borrower, also once it is slow', async () => {
    const program = withPool({ max: 1, check: (id) => (id === 1 ? F.never : F.unit) }, ({ use }) =>
      F.followedBy(F.tupled(use(F.of), within(15_000, use(F.of))), timed(use(F.of))),
    )
    expect(await observe(program)).toEqual([[2, 15_020]])
  })

  test('counts every slot in its stats', async () => {
    const setting = { max: 3, closing: () => F.sleep(100) }
    const program = withPool(setting, (pool) =>
      F.fx(function* ($) {
        yield* $(pool.use(pool.invalidate))
        yield* pool.get.hold($)
        yield* Resource.background(
          F,
          F.parTraverse(range(2), () => pool.use(F.of)),
        ).hold($)
        return yield* $(at(1, pool.stats))
      }),
    )
    expect(await observe(program)).toEqual([{ idle: 0, busy: 1, waiting: 2, opening: 1, closing: 1 }])
  })

  test('does not lend a member that was invalidated after it was set aside, and keeps the order', async () => {
    const program = withPool({ max: 1 }, ({ get, use, invalidate }) =>
      F.fx(function* ($) {
        const { release } = yield* $(get.allocate)
        const served: unknown[] = []
        const waiters = yield* $(
          F.fork(F.parTraverse('ab', (name) => use((id) => F.later(() => served.push(name + id))))),
        )
        yield* $(F.tupled(F.sleep(1), release, invalidate(1), waiters.join))
        return served
      }),
    )
    expect(await observe(program)).toEqual([['a2', 'b2']])
  })

  describe('with a stuckMs', () => {
    const stuck = (task: string) => named('TimeoutError', new RegExp(`^Pool's ${task} was given up .* 100 ms`))
    const limits = { max: 1, stuckMs: 100 }

    test('frees the slot of an open that cannot be cancelled, and closes what it gives later', async () => {
      const setting = { ...limits, how: Resource.make, opening: (id: number) => F.sleep(id === 1 ? HOUR : 10) }
      const program = withPool(setting, ({ use }, log) =>
        F.tupled(timed(use(F.of)), timed(use(F.of)), at(HOUR, seen(log))),
      )
      expect(await observe(program)).toEqual([[[stuck('open'), 100], [2, 110], ['close 1']]])
    })

    test('frees the slot of a close, which goes on', async () => {
      const setting = { ...limits, closing: (id: number) => F.sleep(id === 1 ? HOUR : 0) }
      const program = withPool(setting, ({ use, invalidate }, log) =>
        F.followedBy(use(invalidate), F.tupled(timed(use(F.of)), at(HOUR, seen(log)))),
      )
      expect(await observe(program)).toEqual([[[2, 120], ['close 1']], stuck('close')])
    })

    test.each(['check', 'reset'])('closes a member whose %s cannot be cancelled', async (task) => {
      const program = withPool({ ...limits, [task]: () => F.uncancellable(() => F.never) }, ({ use }) =>
        F.followedBy(F.attempt(use(F.throwError)), timed(use(F.of))),
      )
      expect(await observe(program)).toEqual([[2, 120], stuck(task)])
    })

    test('of Infinity takes nothing to hang', async () => {
      const setting = { max: 2, stuckMs: Infinity, opening: () => F.sleep(HOUR), check: () => F.sleep(HOUR) }
      const program = withPool(setting, ({ use }, log) => F.tupled(timed(use(F.of)), timed(use(F.of)), seen(log)))
      expect(await observe(program)).toEqual([[[1, HOUR], [1, 2 * HOUR], []]])
    })

    test('fails its release in time if a close hangs', async () => {
      const program = withPool({ ...limits, closing: () => F.never }, ({ use }) => use(F.of))
      expect(await observe(timed(program))).toEqual([[stuck('close'), 110]])
    })
  })
})
