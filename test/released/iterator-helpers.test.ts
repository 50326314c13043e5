import { Resource } from 'polyfx/std'
import { completed, failed, type Fx, harness } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

type Traverse = <A, B>(items: Iterable<A>, f: (a: A) => Fx<B>) => Fx<B[]>

/** `source.map(f)`. Node 20 has no iterator helpers, so there it is an imitation. */
function mapped<A, B>(source: IterableIterator<A>, f: (a: A) => B): Iterable<B> {
  const { map } = source as { map?: (f: (a: A) => B) => Iterable<B> }
  if (map) return map.call(source, f)
  const helper = {
    [Symbol.toStringTag]: 'Iterator Helper',
    [Symbol.iterator]: () => helper,
    next(): IteratorResult<B> {
      const step = source.next()
      return step.done ? step : { value: f(step.value) }
    },
  }
  return helper
}

function* naturals(): Generator<number> {
  for (let n = 0; ; n++) yield n
}

let now = 0
const realNow = Date.now
// A spy would record each of a million calls.
beforeEach(() => void (Date.now = () => now))
afterEach(() => void (Date.now = realNow))

onEachInterpreter('a traversal of an iterator helper', (make) => {
  const { F, log, note, run } = harness(make)
  const traversals: Array<[string, Traverse]> = [
    ['traverse', F.traverse],
    ['parTraverse', (items, f) => F.parTraverse(items, f, { concurrency: 1 })],
    [
      'Resource.parTraverse',
      (items, f) => Resource.parTraverse(F, items, (a) => Resource.lift(F, f(a)), { concurrency: 1 }).use(F.of),
    ],
  ]
  const upTo = (last: number) => (n: number) => (n === last ? F.throwError('stop') : note(n))

  describe.each(traversals)('%s', (_, traverse) => {
    it('copies a collection at the call, for every run', async () => {
      const set = new Set([1, 2])
      const program = traverse(mapped(set.values(), String), F.of)
      set.clear()
      set.add(3)
      const items = ['1', '2']
      expect((await run(F.tupled(program, program))).outcome).toEqual(completed([items, items]))
    })

    it('stops copying slow items after 100 ms, and takes the rest on demand', async () => {
      let taken = 0
      const slow = mapped(naturals(), (n) => ((now += 10), taken++, n))
      const program = traverse(slow, upTo(12))
      expect(taken).toBe(11)
      expect((await run(program)).outcome).toEqual(failed('stop'))
      expect([taken, log]).toEqual([13, [...Array(12).keys()]])
    })

    it('goes on copying after one long stall', () => {
      let taken = 0
      traverse(
        mapped([1, 2, 3].values(), (n) => ((now += n === 1 ? 5000 : 0), taken++, n)),
        note,
      )
      expect(taken).toBe(3)
    })

    it('fails with a throw of the helper only when it gets that far', async () => {
      const broken = mapped(naturals(), (n) => {
        if (n === 2) throw 'broken'
        return n
      })
      expect((await run(traverse(broken, note))).outcome).toEqual(failed('broken'))
      expect(log).toEqual([0, 1])
    })
  })

  it('stops copying an endless one after a million items', async () => {
    let taken = 0
    const endless = mapped(naturals(), () => taken++)
    expect((await run(F.traverse(endless, upTo(1)))).outcome).toEqual(failed('stop'))
    expect(taken).toBe(1_000_000)
  })
})
