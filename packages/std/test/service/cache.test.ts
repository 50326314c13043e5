import { Cache, type CacheOptions, type Raise, withRaise } from 'polyfx/std'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from '../coordination/support'

onEachInterpreter('Cache', (make) => {
  const { F, run, start, errorOf, anyOrder, everywhere } = kit(make)

  /** A cache whose lookups take 10 ms, clean up for 2, and give the key with their number. */
  const setUp = (
    options: Partial<CacheOptions<AnyF, string, string>> = {},
    fails: (n: number) => boolean = () => false,
  ) =>
    F.defer(() => {
      const lookups = { started: 0, running: new Set<string>(), overlapped: false }
      const lookup = (key: string) =>
        F.bracket(
          F.later(() => {
            lookups.overlapped ||= lookups.running.has(key)
            lookups.running.add(key)
            return ++lookups.started
          }),
          (n) => F.followedBy(F.sleep(10), fails(n) ? F.throwError(n) : F.of(`${key}${n}`)),
          () => F.map(F.sleep(2), () => lookups.running.delete(key)),
        )
      return F.map(Cache.make(F, { lookup, capacity: 2, ...options }), (cache) => ({ ...cache, lookups }))
    })

  test('callers share one lookup, and the least recently used goes first', () =>
    anyOrder(
      F.fx(function* ($) {
        const { get, size } = yield* $(setUp())
        expect(yield* $(F.parTraverse('aaa', get))).toEqual(['a1', 'a1', 'a1'])
        expect(yield* $(F.traverse('bacab', get))).toEqual(['b2', 'a1', 'c3', 'a1', 'b4'])
        expect(yield* $(size)).toBe(2)
      }),
    ))

  test('a value is good for its ttl from the end of its lookup, and expired ones do not pile up', () =>
    run(
      F.fx(function* ($) {
        const { get, size } = yield* $(setUp({ ttl: 100, capacity: Infinity }))
        const after = (ms: number, key: string) => F.followedBy(F.sleep(ms), get(key))
        expect(yield* $(F.tupled(get('a'), after(99, 'a'), after(1, 'a'), after(500, 'b'), size))).toEqual([
          'a1',
          'a1',
          'a2',
          'b3',
          1,
        ])
      }),
    ))

  test('a failure goes to those who waited, and is not kept', async () => {
    const program = F.chain(
      setUp({}, (n) => n === 1),
      ({ get }) =>
        F.tupled(
          F.parTraverse('aa', (key) => errorOf(get(key))),
          get('a'),
        ),
    )
    expect(await run(program)).toEqual([[1, 1], 'a2'])
  })

  test('the lookup is cancelled with its last caller, who waits for it, and a newcomer gets another', () =>
    anyOrder(
      F.fx(function* ($) {
        const { get, lookups } = yield* $(setUp())
        const giveUp = (ms: number) => F.timeoutTo(get('a'), ms, F.monotonic)
        const newcomer = F.followedBy(F.sleep(6), get('a'))
        expect(yield* $(F.parTupled(giveUp(3), giveUp(5), newcomer))).toEqual([3, 7, 'a2'])
        expect(lookups.overlapped).toBe(false)
      }),
    ))

  test.each(['invalidate', 'invalidateAll'] as const)('%s keeps a lookup under way from later callers', (how) =>
    anyOrder(
      F.fx(function* ($) {
        const { get, invalidate, invalidateAll, lookups } = yield* $(setUp())
        const forget = how === 'invalidate' ? invalidate('a') : invalidateAll
        const early = yield* $(start(get('a')))
        yield* $(forget)
        expect(yield* $(F.tupled(get('a'), early.join, get('a')))).toEqual(['a2', 'a1', 'a2'])
        const unfollowed = yield* $(F.followedBy(forget, start(get('a'))))
        expect(yield* $(F.tupled(forget, unfollowed.join, get('a')))).toEqual([undefined, 'a3', 'a4'])
        expect(lookups.overlapped).toBe(false)
      }),
    ),
  )

  test('refresh leaves the old value until there is a new one, and set beats a lookup under way', () =>
    run(
      F.fx(function* ($) {
        const { get, set, refresh } = yield* $(setUp({}, (n) => n === 3))
        const refreshing = yield* $(F.followedBy(get('a'), start(refresh('a'))))
        expect(yield* $(F.tupled(get('a'), refreshing.join, get('a')))).toEqual(['a1', 'a2', 'a2'])
        expect(yield* $(F.tupled(errorOf(refresh('a')), get('a')))).toEqual([3, 'a2'])
        const overtaken = yield* $(start(refresh('a')))
        expect(yield* $(F.tupled(set('a', 'mine'), overtaken.join, get('a')))).toEqual([undefined, 'a4', 'mine'])
      }),
    ))

  test('refresh takes no result from a lookup that began before it', () =>
    anyOrder(
      F.fx(function* ($) {
        const { get, refresh, lookups } = yield* $(setUp())
        const early = yield* $(start(get('a')))
        const meanwhile = F.followedBy(F.sleep(15), get('a'))
        expect(yield* $(F.parTupled(refresh('a'), refresh('a'), early.join, meanwhile))).toEqual([
          'a2',
          'a2',
          'a1',
          'a1',
        ])
        expect([yield* $(get('a')), lookups.overlapped]).toEqual(['a2', false])
      }),
    ))

  test('a lookup never starts with the key of a caller that has left', () =>
    anyOrder(
      F.fx(function* ($) {
        const lookup = (who: string) => F.guarantee(F.as(F.sleep(10), who), F.sleep(5))
        const { get } = yield* $(Cache.make(F, { lookup, capacity: 1, keyOf: () => 'one' }))
        const both = F.parTupled(F.timeoutTo(get('first'), 2, F.of('left')), F.followedBy(F.sleep(3), get('second')))
        expect(yield* $(both)).toEqual(['left', 'second'])
      }),
    ))

  describe('with the raise of each caller in its key', () => {
    const asking = F.map(
      Cache.make(F, {
        lookup: ({ who, raise }: { who: string; raise: Raise<AnyF, string> }) => F.followedBy(F.sleep(10), raise(who)),
        capacity: 1,
        keyOf: () => 'one',
      }),
      ({ get }) =>
        (who: string, after: number) =>
          F.followedBy(
            F.sleep(after),
            withRaise(F, (raise: Raise<AnyF, string>) => get({ who, raise })),
          ),
    )

    test('each gets its own, also if the first has left', () =>
      anyOrder(
        F.fx(function* ($) {
          const ask = yield* $(asking)
          const lefts = ['a', 'b', 'c'].map((left) => ({ _tag: 'Left', left }))
          expect(yield* $(F.parTraverse('abc', ask))).toEqual(lefts)
          const impatient = F.timeoutTo(ask('a', 0), 5, F.of('left'))
          expect(yield* $(F.parTupled(impatient, ask('b', 1)))).toEqual(['left', lefts[1]])
        }),
      ))

    test('the key is not blocked, wherever the cancel comes', () =>
      everywhere(F.map(asking, (ask) => ({ program: F.parTraverse('ab', ask), invariant: () => ask('c', 0) }))))
  })

  test('keyOf tells keys apart, and undefined is a value', async () => {
    const seen: number[] = []
    const lookup = ({ id }: { id: number }) => F.later(() => void seen.push(id))
    const cache = Cache.make(F, { lookup, capacity: 9, keyOf: ({ id }) => id })
    await run(F.chain(cache, ({ get }) => F.traverse([1, 2, 1], (id) => get({ id }))))
    expect(seen).toEqual([1, 2])
  })

  test('a lookup that gives no effect is a failure that says so', async () => {
    const program = F.chain(setUp({ lookup: (async () => 1) as never }), ({ get }) => errorOf(get('a')))
    expect(await run(program)).toEqual(named('TypeError', /^Cache.make's lookup: .* a Promise/))
  })

  test('no lookup outlives its callers or blocks its key, wherever the cancel comes', () =>
    everywhere(
      F.map(setUp(), ({ get, refresh, invalidate, lookups }) => ({
        program: F.parTupled(get('a'), get('b'), refresh('a'), F.tupled(F.sleep(1), invalidate('a'), get('a'))),
        invariant: () => {
          expect(lookups).toMatchObject({ running: new Set(), overlapped: false })
          return F.traverse(range(2), () => F.tupled(get('a'), refresh('b')))
        },
      })),
    ))
})
