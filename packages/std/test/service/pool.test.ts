import { Pool, type PoolOptions, Resource } from 'polyfx/std'
import { simulate } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit, named, range } from '../coordination/support'

onEachInterpreter('Pool', (make) => {
  const { F, run, start, errorOf, into, anyOrder, everywhere } = kit(make)

  /** Numbered connections that take 10 ms to open and 2 to close. */
  function server({ refuses = (id: number) => id < 0, how = Resource.make } = {}) {
    const state = { made: 0, most: 0, open: new Set<number>(), closed: [] as number[] }
    const connect = F.map(F.sleep(10), () => {
      const id = state.made++
      if (refuses(id)) throw new Error(`refused ${id}`)
      state.most = Math.max(state.most, state.open.add(id).size)
      return id
    })
    const connection = how(F, connect, (id) => F.map(F.sleep(2), () => (state.open.delete(id), state.closed.push(id))))
    const withPool = <A>(options: PoolOptions<AnyF, number>, f: (pool: Pool<AnyF, number>) => Fx<A>) =>
      Pool.make(F, connection, options).use(f)
    return { state, connection, withPool }
  }
  const hold = (ms: number) => (id: number) => F.as(F.sleep(ms), id)

  test('opens on demand, reuses, serves in order and closes all', () =>
    anyOrder(
      F.defer(() => {
        const { state, withPool } = server()
        const served: number[] = []
        const program = withPool({ max: 2 }, (pool) =>
          F.fx(function* ($) {
            expect(state.made).toBe(0)
            const users = yield* $(
              F.traverse(range(6), (n) => start(pool.use(() => F.tupled(into(served, F.of(n)), F.sleep(20))))),
            )
            expect(yield* $(pool.stats)).toEqual({ idle: 0, busy: 0, waiting: 6, opening: 2 })
            yield* $(F.traverse(users, (user) => user.join))
            expect(yield* $(pool.stats)).toEqual({ idle: 2, busy: 0, waiting: 0 })
          }),
        )
        return F.map(program, () => expect([served, state.made, state.open.size]).toEqual([range(6), 2, 0]))
      }),
    ))

  test('a failed open fails one borrower, and frees its slot for the next', async () => {
    const { withPool } = server({ refuses: (id) => id === 0 })
    const both = withPool({ max: 1 }, ({ use }) => F.parTupled(errorOf(use(F.of)), use(F.of)))
    expect(await run(both)).toEqual([new Error('refused 0'), 1])
  })

  test('a member returns after a failure, and an invalidated one is closed before its slot is used', async () => {
    const { state, withPool } = server()
    const program = withPool({ max: 1 }, ({ use, get, invalidate }) =>
      F.tupled(
        errorOf(use(F.throwError)),
        use((id) => F.tap(F.as(invalidate(id), id), () => F.later(() => expect(state.closed).toEqual([])))),
        F.tap(get.use(F.of), invalidate),
        use(F.of),
      ),
    )
    expect([await run(program), state.most]).toEqual([[0, 0, 1, 2], 1])
  })

  test.each([
    [F.of(false), []],
    [F.throwError('dead'), ['dead']],
  ])('a member that fails its check is replaced (%#)', async (verdict, errors) => {
    const checked: number[] = []
    const check = (id: number) => (checked.push(id), id === 0 ? verdict : F.unit)
    const program = server().withPool({ max: 1, check }, ({ use }) => F.parTraverse(range(3), () => use(hold(1))))
    const { outcome, reported } = await simulate(make, () => program)
    expect([outcome, checked, reported]).toEqual([{ _tag: 'Completed', value: [0, 1, 1] }, [0, 1], errors])
  })

  test('a member whose linked fiber fails is dropped, and the error is reported', async () => {
    let made = 0
    const connection = Resource.lift(
      F,
      F.later(() => made++),
    ).chain((id) =>
      Resource.linked(F, id === 0 ? F.followedBy(F.sleep(5), F.throwError('lost')) : F.never).map(() => id),
    )
    const program = Pool.make(F, connection, { max: 1 }).use(({ use }) => F.tupled(use(F.of), F.sleep(9), use(F.of)))
    expect(await simulate(make, () => program)).toMatchObject({
      outcome: { value: [0, undefined, 1] },
      reported: ['lost'],
    })
  })

  test.each([
    ['at once are not reopened in a loop', 5, 2],
    ['after a good life are made up', 2000, 4],
  ])('members that die %s', async (_, lifeMs, opens) => {
    let made = 0
    const opening = F.map(
      F.defer(() => F.sleep(1 + (made % 2))),
      () => made++,
    )
    const life = F.followedBy(F.sleep(lifeMs), F.throwError('lost'))
    const connection = Resource.lift(F, opening).chain(() => Resource.linked(F, life))
    const { reported } = await simulate(make, () =>
      Pool.make(F, connection, { min: 2, max: 2 }).use(() => F.sleep(3000)),
    )
    expect([made, reported]).toEqual([opens, ['lost', 'lost']])
  })

  test('a check that gives no effect fails the borrower', async () => {
    const check = (async () => true) as never
    const program = server().withPool({ max: 1, check }, ({ use }) => F.followedBy(use(F.of), errorOf(use(F.of))))
    expect(await run(program)).toEqual(named('TypeError', /^Pool.make's check: .* a Promise/))
  })

  test('light use lets the spare members idle out, down to min, and a lost one is made up', () => {
    const { state, withPool } = server()
    return run(
      withPool({ max: 4, min: 2, idleMs: 100 }, (pool) =>
        F.fx(function* ($) {
          yield* $(F.sleep(15))
          expect(state.open.size).toBe(2)
          yield* $(F.parTraverse(range(4), () => pool.use(hold(20))))
          expect(state.open.size).toBe(4)
          yield* $(F.traverse(range(12), () => pool.use(hold(10))))
          expect(state.open.size).toBe(2)
          yield* $(F.tupled(pool.use(pool.invalidate), F.sleep(1000)))
          expect([state.open.size, state.made]).toEqual([2, 5])
        }),
      ),
    )
  })

  test('with a min, a first open that fails is the failure, and a later one is reported once', async () => {
    const idle = (refuses: (id: number) => boolean) =>
      simulate(make, () => server({ refuses }).withPool({ max: 3, min: 2 }, () => F.sleep(1000)))
    expect(await idle(() => true)).toMatchObject({ outcome: { error: new Error('refused 0') }, reported: [] })
    expect(await idle((id) => id > 0)).toMatchObject({
      outcome: { _tag: 'Completed' },
      reported: [new Error('refused 1')],
    })
  })

  test('a borrower leaves at once, and an open that finishes anyway is kept', async () => {
    const program = server().withPool({ max: 1 }, ({ use }) =>
      F.tupled(F.timeoutTo(use(F.of), 3, F.monotonic), use(F.of), F.monotonic),
    )
    expect(await run(program)).toEqual([3, 0, 10])
  })

  test('an open that hangs is cancelled with its borrower', async () => {
    let opens = 0
    const connection = Resource.lift(
      F,
      F.defer(() => (opens++ === 0 ? F.never : F.of('second'))),
    )
    const program = Pool.make(F, connection, { max: 1 }).use(({ use }) => F.timeoutTo(use(F.of), 5, use(F.of)))
    expect(await run(program)).toBe('second')
  })

  test('its end refuses those who wait, and waits for those who hold', () =>
    run(
      F.fx(function* ($) {
        const { state, withPool } = server()
        const [pool, holder, waiter] = yield* $(
          withPool({ max: 1 }, (pool) =>
            F.tupled(F.of(pool), start(pool.use(hold(50))), start(errorOf(pool.use(F.of))), F.sleep(20)),
          ),
        )
        expect([yield* $(F.monotonic), yield* $(holder.join), state.closed]).toEqual([62, 0, [0]])
        const errors = yield* $(F.tupled(waiter.join, errorOf(pool.use(F.of))))
        expect(errors).toEqual(Array(2).fill(named('PoolClosedError', /closed/)))
      }),
    ))

  test('the first close to fail is the result, and the others are reported', async () => {
    let made = 0
    const connection = Resource.make(
      F,
      F.later(() => made++),
      F.throwError,
    )
    const program = Pool.make(F, connection, { max: 2, min: 2 }).use(() => F.sleep(1))
    const { outcome, reported } = await simulate(make, () => program)
    expect([outcome._tag === 'Failed' && outcome.error, ...reported].sort()).toEqual([0, 1])
  })

  describe.each([Resource.make, Resource.cancellable])('under cancellation (%#)', (how) => {
    const options = { max: 2, min: 1, idleMs: 5, check: (id: number) => F.as(F.sleep(1), id !== 1) }

    test('everything that was opened is closed once', () =>
      everywhere(
        F.later(() => {
          const { state, withPool } = server({ how })
          return {
            program: withPool(options, ({ use }) => F.parTraverse(range(4), () => use(hold(12)))),
            invariant: () => expect([state.open.size, state.closed.length]).toEqual([0, state.made]),
          }
        }),
      ))

    test('no member or slot is lost', () =>
      everywhere(
        F.map(Pool.make(F, server({ how }).connection, options).allocate, ({ value: { use, get }, release }) => ({
          program: F.parTraverse(range(4), (n) => (n % 2 ? use(hold(12)) : get.use(hold(12)))),
          invariant: () =>
            F.followedBy(
              use(() => use(F.of)),
              release,
            ),
        })),
      ))

    test('nobody shares a member, and max holds, whatever times out', () =>
      anyOrder(
        F.defer(() => {
          const { state, withPool } = server({ how })
          const lent = new Set<number>()
          const work = (id: number) =>
            F.bracket(
              F.later(() => (expect([lent.has(id), state.open.has(id)]).toEqual([false, true]), lent.add(id))),
              () => F.sleep(2),
              () => F.later(() => lent.delete(id)),
            )
          const program = withPool(options, ({ use }) =>
            F.parTraverse(range(16), (n) => F.timeoutTo(use(work), n, F.unit)),
          )
          return F.map(program, () => expect([state.most <= 2, state.open.size]).toEqual([true, 0]))
        }),
      ))
  })
})
