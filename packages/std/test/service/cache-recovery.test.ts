import { Batcher, Cache, type CacheOptions } from 'polyfx/std'
import { onEachInstance } from '../../../../test/support/instances'
import type { AnyF } from '../../../../test/support/interpreters'
import { type Fx, named, range } from '../coordination/support'
import { HOUR, MINUTE, timing } from './support'

onEachInstance('A Cache', (instance) => {
  const { F } = instance
  const { observe, at, timed, within, polling } = timing(instance)

  /** Each lookup does its `work`, and gives its number. None may overlap another. */
  const withCache = <A>(
    work: (n: number) => Fx<unknown>,
    options: Partial<CacheOptions<AnyF, string, number>>,
    f: (cache: Cache<AnyF, string, number>, running: Fx<number>) => Fx<A>,
  ) =>
    F.defer(() => {
      let [started, running] = [0, 0]
      const lookup = () =>
        F.bracket(
          F.later(() => (expect(++running === 1 || options.stuckMs).toBeTruthy(), ++started)),
          (n) => F.as(work(n), n),
          () => F.later(() => running--),
        )
      return F.chain(Cache.make(F, { lookup, capacity: 9, ...options }), (cache) =>
        f(
          cache,
          F.later(() => running),
        ),
      )
    })
  const slow = () => F.sleep(100)
  const firstHangs = (n: number) => (n === 1 ? F.never : F.sleep(10))

  describe('with a graceMs', () => {
    test.each([
      [50, 1],
      [0, 'gave up'],
    ])('of %d, and callers that each leave before the lookup ends, gives the last %p', async (graceMs, last) => {
      const program = withCache(slow, { graceMs }, ({ get }) =>
        F.traverse(range(5), () => at(20, within(10, get('a')))),
      )
      expect((await observe(program))[0][4]).toBe(last)
    })

    test('lets the last caller leave at once, and cancels the lookup when the grace is over', async () => {
      const program = withCache(slow, { graceMs: 50 }, ({ get }, running) =>
        F.tupled(timed(within(10, get('a'))), at(49, running), at(2, running), get('a')),
      )
      expect(await observe(program)).toEqual([[['gave up', 10], 1, 0, 2]])
    })

    test.each(['invalidate', 'refresh'] as const)('cancels at once a lookup that %s makes useless', async (how) => {
      const program = withCache(firstHangs, { graceMs: Infinity }, (cache) =>
        F.followedBy(F.tupled(within(10, cache.get('a')), cache[how]('a')), timed(cache.get('a'))),
      )
      expect(await observe(program)).toEqual([[2, 20]])
    })

    test('reports the failure of a lookup that nobody waits for', async () => {
      const program = withCache(
        () => at(30, F.throwError('down')),
        { graceMs: 50 },
        ({ get, size }) => F.followedBy(within(10, get('a')), at(100, size)),
      )
      expect(await observe(program)).toEqual([0, 'down'])
    })
  })

  describe('whose lookup hangs', () => {
    test.each([
      ['overlap', 2 * MINUTE, 0],
      ['each come within the grace', 1000, 2 * MINUTE],
    ])('starts it afresh, though its callers %s', async (_, stayMs, graceMs) => {
      const program = withCache(firstHangs, { graceMs }, ({ get }) => polling(MINUTE, stayMs, get('a')))
      expect(await observe(program)).toEqual([[2, 5]])
    })

    test.each(['invalidate', 'refresh'] as const)(
      'serves all after %s, though nobody has a time limit',
      async (how) => {
        const program = withCache(firstHangs, {}, (cache) =>
          F.parTupled(timed(cache.get('a')), at(1, F.followedBy(cache[how]('a'), timed(cache.get('a'))))),
        )
        expect(await observe(program)).toEqual([Array(2).fill([2, 5 * MINUTE + 10])])
      },
    )

    test('does not fail its callers with the error by which it answers the cancel', async () => {
      const touchy = (n: number) =>
        n > 1
          ? F.sleep(10)
          : F.wait((waiter) => ({ cancel: () => waiter.resume({ _tag: 'Failed', error: 'cancelled' }) }))
      const program = withCache(touchy, {}, ({ get }) => F.parTupled(get('a'), within(6 * MINUTE, get('a'))))
      expect(await observe(program)).toEqual([[2, 'gave up'], 'cancelled'])
    })

    test('gives a value that is set to those who wait behind it', async () => {
      const program = withCache(firstHangs, {}, ({ get, set, invalidate }) =>
        F.parTupled(within(50, get('a')), at(1, F.followedBy(invalidate('a'), timed(get('a')))), at(5, set('a', 7))),
      )
      expect(await observe(program)).toEqual([['gave up', [7, 5], undefined]])
    })

    test('with a stuckMs, fails its callers and frees the key, though it cannot be cancelled', async () => {
      const stubborn = (n: number) => F.uncancellable(() => (n === 1 ? at(HOUR, F.throwError('late')) : F.sleep(10)))
      const program = withCache(stubborn, { stuckMs: 100 }, ({ get }) =>
        F.tupled(timed(get('a')), timed(get('a')), at(HOUR, get('a'))),
      )
      const stuck = named('TimeoutError', /^Cache's lookup was given up/)
      expect(await observe(program)).toEqual([[[stuck, 100], [2, 110], 2], 'late'])
    })
  })

  test('lets a lookup that is merely slow finish', async () => {
    const long = () => F.sleep(12 * MINUTE)
    const patient = withCache(long, {}, ({ get }) => F.parTupled(timed(get('a')), within(1000, get('a'))))
    expect(await observe(patient)).toEqual([[[1, 12 * MINUTE], 'gave up']])
    expect(await observe(withCache(long, {}, ({ get }) => polling(MINUTE, 2 * MINUTE, get('a'))))).toEqual([[3, 27]])
  })

  test('with a stuckMs of Infinity never starts a lookup afresh', async () => {
    const program = withCache(
      () => F.sleep(HOUR),
      { stuckMs: Infinity },
      ({ get, refresh }) => F.parTupled(timed(get('a')), within(9 * MINUTE, get('a')), timed(refresh('a'))),
    )
    expect(await observe(program)).toEqual([[[1, HOUR], 'gave up', [2, 2 * HOUR]]])
  })

  describe('whose lookups ask for other keys', () => {
    const graph = (edges: Record<string, string>, around = (fa: Fx<unknown>) => fa, stuckMs = Infinity) =>
      F.fx(function* ($) {
        const lookup = (key: string) =>
          at(1, F.as(around(F.parTraverse(edges[key] ?? '', (next) => cache.get(next))), key))
        const cache: Cache<AnyF, string, string> = yield* $(Cache.make(F, { lookup, capacity: 9, stuckMs }))
        return cache
      })
    const cycle = named('Error', /^Cache.get: a lookup asked for its own key/)

    test.each<Record<string, string>>([{ a: 'a' }, { a: 'b', b: 'a' }, { a: 'bd', b: 'c', c: 'da' }])(
      'fails the cycle %j, and works once it is mended',
      async (given) => {
        const edges: Record<string, string> = { ...given }
        const program = F.chain(graph(edges, undefined, HOUR), ({ get }) =>
          F.tupled(
            F.parTraverse('ab', (key) => F.attempt(get(key))),
            F.defer(() => ((edges.a = ''), get('a'))),
          ),
        )
        const [[[first], mended]] = await observe(program)
        expect([first, mended]).toEqual([{ _tag: 'Left', left: cycle }, 'a'])
      },
    )

    test('fails a cycle through the load of a Batcher', async () => {
      const program = F.fx(function* ($) {
        const load = (keys: string[]) => F.traverse(keys, (key) => (key === 'clerk' ? cache.get('boss') : F.of(key)))
        const { get: lookup } = yield* $(Batcher.make(F, { load }))
        const cache: Cache<AnyF, string, string> = yield* $(Cache.make(F, { lookup, capacity: 9, ttl: 0 }))
        const alone = yield* $(cache.get('clerk'))
        return [alone, yield* $(F.handleError(F.parTraverse(['clerk', 'boss'], cache.get), (error) => error))]
      })
      expect(await observe(program)).toEqual([['boss', cycle]])
    })

    test('takes no diamond for a cycle', async () => {
      expect(await observe(F.chain(graph({ a: 'bc', b: 'cd', c: 'd' }), ({ get }) => get('a')))).toEqual(['a'])
    })

    test('leaves a cycle alone that has a way out', async () => {
      const program = F.chain(
        graph({ a: 'a' }, (fa) => within(50, fa)),
        ({ get }) => timed(get('a')),
      )
      expect(await observe(program)).toEqual([['a', 51]])
    })
  })
})
