import { Batcher, type BatcherOptions, Local, type Raise, withRaise } from 'polyfx/std'
import { onEachInstance } from '../../../../test/support/instances'
import type { AnyF } from '../../../../test/support/interpreters'
import { type Fx, named } from '../coordination/support'
import { timing } from './support'

onEachInstance('Batcher', (instance) => {
  const { F, make, lower } = instance
  const { observe, at, timed, within } = timing(instance)

  /** Gives the result of `f`, and the keys of each load. One takes 10 ms, and 2 more if it is cancelled. */
  const batching = <A>(
    options: Partial<BatcherOptions<AnyF, string, string>>,
    f: (get: (key: string) => Fx<string>) => Fx<A>,
  ) =>
    F.defer(() => {
      const loads: string[] = []
      const load = (keys: string[]) => {
        loads.push(keys.join(''))
        return F.onCancel(
          F.as(
            F.sleep(10),
            keys.map((key) => key.toUpperCase()),
          ),
          F.sleep(2),
        )
      }
      return F.chain(Batcher.make(F, { load, ...options }), ({ get }) => F.map(f(get), (result) => [result, loads]))
    })
  const each = (keys: string) => (get: (key: string) => Fx<string>) =>
    F.parTraverse(keys, (key) => F.handleError(get(key), (error) => error))

  test('makes one load of calls that come together, with each key once, and remembers nothing', async () => {
    const program = batching({}, (get) => F.tupled(F.parTraverse('abac', get), get('a')))
    expect(await observe(program)).toEqual([
      [
        [[...'ABAC'], 'A'],
        ['abc', 'a'],
      ],
    ])
  })

  test('on real time, gathers calls that are some Promises apart', async () => {
    const later = F.effect(async () => (await null, await null))
    const program = batching({}, (get) => F.parTupled(get('a'), F.followedBy(later, get('b'))))
    expect(await make().runPromise(lower(program))).toEqual([['A', 'B'], ['ab']])
  })

  test('waits from the first call, and not at all once it is full', async () => {
    const program = batching({ waitMs: 50, maxSize: 2 }, (get) =>
      F.parTraverse('aabc', (key, n) => at(10 * n, timed(get(key)))),
    )
    expect(await observe(program)).toEqual([
      [
        [
          ['A', 30],
          ['A', 30],
          ['B', 30],
          ['C', 90],
        ],
        ['ab', 'c'],
      ],
    ])
  })

  test('leaves out the key of a call that is cancelled in time, and loads nothing for nobody', async () => {
    const program = batching({ waitMs: 20 }, (get) =>
      F.tupled(F.parTupled(within(5, get('a')), get('b')), within(5, get('c')), get('d')),
    )
    expect(await observe(program)).toEqual([
      [
        [['gave up', 'B'], 'gave up', 'D'],
        ['b', 'd'],
      ],
    ])
  })

  test('cancels the load with its last caller, who waits for it', async () => {
    const program = batching({}, (get) => F.parTupled(timed(within(3, get('a'))), timed(within(5, get('b')))))
    expect(await observe(program)).toEqual([
      [
        [
          ['gave up', 3],
          ['gave up', 7],
        ],
        ['ab'],
      ],
    ])
  })

  test('is not held up by a load that hangs', async () => {
    const load = (keys: string[]) => (keys.includes('a') ? F.never : F.of(keys))
    const program = batching({ load }, (get) => F.parTupled(within(100, get('a')), at(5, timed(get('b')))))
    expect(await observe(program)).toEqual([[['gave up', ['b', 5]], []]])
  })

  test('takes a Map by what keyOf gives or by key, and fails only the callers whose key it lacks', async () => {
    const load = () =>
      F.of(
        new Map([
          ['A', 'by id'],
          ['b', 'by key'],
          ['D', undefined as never],
        ]),
      )
    const [[results]] = await observe(batching({ load, keyOf: (key) => key.toUpperCase() }, each('aAbcd')))
    const missing = expect.objectContaining({ key: 'c', message: expect.stringContaining('without keys[2]') })
    expect(results).toEqual(['by id', 'by id', 'by key', missing, undefined])
  })

  test.each([
    ['fails', () => F.throwError('down'), 'down'],
    ['gives too few values', () => F.of(['one']), named('RangeError', /gave 1 values for 2 keys/)],
    [
      'gives a Map with keys of another type',
      () => F.of(new Map([[1, 'one']])),
      named('RangeError', /type string, and the Map's keys are of type number/),
    ],
    ['gives a record', () => F.of({ a: 1, b: 2 }), named('TypeError', /expected an array or a Map/)],
    ['is async', async (keys: string[]) => keys, named('TypeError', /^Batcher.make's load: .* a Promise/)],
    ['sorts its keys', (keys: string[]) => F.of(keys.sort()), named('TypeError', /changed the order of its keys/)],
  ])('fails every caller of a load that %s', async (_, load, error) => {
    expect(await observe(batching({ load: load as never }, each('ba')))).toEqual([[[error, error], []]])
  })

  test('runs the load in the context of its first caller, to whom alone a raise goes', async () => {
    const raiser = Local.make<Raise<AnyF, string> | undefined>(undefined)
    const load = (keys: string[]) =>
      F.chain(raiser.get(F), (raise) => (keys.includes('a') ? raise!('no a') : F.of(keys)))
    const program = batching({ load }, (get) =>
      F.parTraverse('ab', (key) => withRaise(F, (raise: Raise<AnyF, string>) => raiser.provide(F, raise, get(key)))),
    )
    expect((await observe(program))[0][0]).toEqual([
      { _tag: 'Left', left: 'no a' },
      { _tag: 'Right', right: 'b' },
    ])
  })
})
