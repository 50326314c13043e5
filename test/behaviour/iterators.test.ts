import * as E from 'fp-ts/Either'
import * as O from 'fp-ts/Option'
import { fromFpTs, makeApplicative } from 'polyfx'
import { Resource } from 'polyfx/std'
import { cancelled, completed, failed, type Fx, harness } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

type Traverse = <A, B>(items: Iterable<A>, f: (a: A, index: number) => Fx<B>) => Fx<B[]>

/** A generator of 0, 1, 2, …, and a count of what it has given. */
function counting(size: number, last = () => undefined) {
  const source = { taken: 0, items: numbers() }
  function* numbers(): Generator<number> {
    while (source.taken < size) yield source.taken++
    last()
  }
  return source
}

onEachInterpreter('a traversal of an iterator', (make) => {
  const { F, log, note, after, failAfter, run } = harness(make)
  const options = { concurrency: 2 }
  const traversals: Array<[string, number, Traverse]> = [
    ['traverse', 1, F.traverse],
    ['parTraverse', 2, (items, f) => F.parTraverse(items, f, options)],
    [
      'the traverse of Resource.monad',
      1,
      (items, f) =>
        Resource.monad(F)
          .traverse(items, (a, i) => Resource.lift(F, f(a, i)))
          .use(F.of),
    ],
    [
      'Resource.parTraverse',
      2,
      (items, f) => Resource.parTraverse(F, items, (a, i) => Resource.lift(F, f(a, i)), options).use(F.of),
    ],
  ]

  describe.each(traversals)('%s', (_, width, traverse) => {
    it('takes nothing until it runs, and only what it starts, even of an endless one', async () => {
      const source = counting(Infinity)
      const program = traverse(source.items, (n) =>
        F.followedBy(note(n), n === 3 ? failAfter(5, 'stop') : after(10, n)),
      )
      expect(source.taken).toBe(0)
      expect((await run(program)).outcome).toEqual(failed('stop'))
      expect([source.taken, log]).toEqual([4, [0, 1, 2, 3]])
    })

    it('gives every item to a run after a cancelled one, and to runs that overlap', async () => {
      const source = counting(5)
      const program = traverse(source.items, (n, index) => after(10 - n, [n, index]))
      expect((await run(program, { cancelAt: 1 })).outcome).toEqual(cancelled)
      expect(source.taken).toBe(width)
      const all = [0, 1, 2, 3, 4].map((n) => [n, n])
      expect((await run(F.parTupled(program, program))).outcome).toEqual(completed([all, all]))
    })

    it('fails in every run if the iterator throws', async () => {
      const source = counting(2, () => {
        throw 'broken'
      })
      const program = F.attempt(traverse(source.items, (n) => after(1, n)))
      expect((await run(F.tupled(program, program))).outcome).toEqual(completed([E.left('broken'), E.left('broken')]))
    })

    it('gives nothing for an empty one, and keeps items that are undefined', async () => {
      const holes = (function* () {
        yield* [undefined, undefined]
      })()
      const { outcome } = await run(F.tupled(traverse(counting(0).items, F.of), traverse(holes, F.of)))
      expect(outcome).toStrictEqual(completed([[], [undefined, undefined]]))
    })

    it('copies a collection at the call, also through its iterator', async () => {
      const set = new Set([1, 2])
      const program = F.tupled(traverse(set, F.of), traverse(set.values(), F.of))
      set.clear()
      expect(await F.runPromise(program)).toEqual([
        [1, 2],
        [1, 2],
      ])
    })
  })

  it('parTraverse with no limit runs all at once, and keeps the order', async () => {
    const program = F.timeout(
      F.parTraverse(counting(100).items, (n) => after(100 - n, n)),
      101,
    )
    expect((await run(program)).outcome).toEqual(completed([...Array(100).keys()]))
  })
})

test('a plain Monad stops taking at a failure, and an Applicative takes every item', () => {
  const source = counting(10)
  const M = fromFpTs(O.Monad)
  expect(M.traverse(source.items, (n) => M.lift(n < 2 ? O.some(n) : O.none))).toEqual(O.none)
  expect(source.taken).toBe(3)
  const A = makeApplicative({ URI: M.URI, of: M.of, ap: M.ap })
  expect(A.traverse(counting(3).items, A.of)).toEqual(O.some([0, 1, 2]))
})
