import fc from 'fast-check'
import type { Concurrent } from 'polyfx'
import { Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { raise } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import type { S } from './support'

/** What a stream should give: its items, and then perhaps a failure. */
export interface Model {
  readonly items: number[]
  readonly error?: string | undefined
}

/** Keeps count of what is open, and notes every breach of the rules of release. */
export class World {
  readonly open = new Set<object>()
  readonly breaches: string[] = []
  constructor(readonly F: Concurrent<AnyF>) {}

  acquire(): object {
    const handle = {}
    this.open.add(handle)
    return handle
  }

  release(handle: object): void {
    if (!this.open.delete(handle)) this.breaches.push('released twice')
  }

  use(handle: object): void {
    if (!this.open.has(handle)) this.breaches.push('used after its release')
  }
}

export interface Pipeline {
  readonly text: string
  readonly model: Model
  readonly build: (world: World) => S<number>
}

const cut = ({ items, error }: Model, at: number, by?: string): Model =>
  at < 0 ? { items, error } : { items: items.slice(0, at), error: by }
const mapped = (model: Model, f: (items: number[]) => number[]): Model => ({ ...model, items: f(model.items) })
const join = (a: Model, b: Model): Model => (a.error ? a : { items: [...a.items, ...b.items], error: b.error })
const sum = (items: number[]) => items.reduce((a, b) => a + b, 0)
const sums = (items: number[], n: number) => items.flatMap((_, i) => (i % n ? [] : [sum(items.slice(i, i + n))]))
const sorted = (items: number[]) => items.toSorted((a, b) => a - b)
const same = (model: Model) => model

/** For operators that promise no order: what they give is sorted, and their sources do not fail. */
const inOrder = (F: Concurrent<AnyF>, s: S<number>) => s.grouped(Infinity).chain((all) => Stream.from(F, sorted(all)))
const quiet = (F: Concurrent<AnyF>, s: S<number>) => s.handleErrorWith(() => Stream.from<AnyF, number>(F, []))

type Unary = [(m: Model, n: number) => Model, (s: S<number>, n: number, w: World) => S<number>]
type Binary = [(a: Model, b: Model) => Model, (a: S<number>, b: S<number>, F: Concurrent<AnyF>) => S<number>]

const busy = (w: World, x: number) =>
  w.F.bracket(
    w.F.later(() => w.acquire()),
    () => w.F.as(w.F.sleep(x % 3), x),
    (handle) => w.F.later(() => w.release(handle)),
  )

const unary: Record<string, Unary> = {
  map: [(m, n) => mapped(m, (xs) => xs.map((x) => x + n)), (s, n) => s.map((x) => x + n)],
  mapThrows: [(m, n) => cut(m, m.items.indexOf(n), 'map'), (s, n) => s.map((x) => (x === n ? raise('map') : x))],
  filter: [(m, n) => mapped(m, (xs) => xs.filter((x) => x !== n)), (s, n) => s.filter((x) => x !== n)],
  take: [(m, n) => cut(m, m.items.length >= n ? n : -1), (s, n) => s.take(n)],
  takeWhile: [(m, n) => cut(m, m.items.indexOf(n)), (s, n) => s.takeWhile((x) => x !== n)],
  drop: [(m, n) => mapped(m, (xs) => xs.slice(n)), (s, n) => s.drop(n)],
  dropWhile: [
    (m, n) => mapped(m, (xs) => xs.filter((_, i) => xs.slice(0, i + 1).some((x) => x >= n))),
    (s, n) => s.dropWhile((x) => x < n),
  ],
  scan: [(m) => mapped(m, (xs) => xs.map((_, i) => sum(xs.slice(0, i + 1)))), (s) => s.scan(0, (a, b) => a + b)],
  zipWithIndex: [(m) => mapped(m, (xs) => xs.map((x, i) => x + i)), (s) => s.zipWithIndex().map(sum)],
  grouped: [(m, n) => mapped(m, (xs) => sums(xs, n + 1)), (s, n) => s.grouped(n + 1).map(sum)],
  groupWithin: [(m, n) => mapped(m, (xs) => sums(xs, n + 1)), (s, n) => s.groupWithin(n + 1, 1e6).map(sum)],
  regrouped: [same, (s, n, { F }) => s.groupWithin(3, n).chain((group) => Stream.from(F, group))],
  debounce: [(m) => mapped(m, (xs) => xs.slice(-1)), (s) => s.debounce(1e6)],
  mapEffect: [same, (s, n, w) => s.mapEffect((x) => busy(w, x), { concurrency: n + 1 })],
  mapEffectFails: [
    (m, n) => cut(m, m.items.indexOf(n), 'effect'),
    (s, n, w) => s.mapEffect((x) => w.F.map(busy(w, x), () => (x === n ? raise('effect') : x)), { concurrency: 3 }),
  ],
  unordered: [
    (m) => mapped(m, sorted),
    (s, n, w) =>
      inOrder(
        w.F,
        s.mapEffect((x) => busy(w, x), { concurrency: n + 1, ordered: false }),
      ),
  ],
  buffer: [same, (s, n) => s.buffer(n)],
  throttle: [same, (s, n) => s.throttle(n)],
  timeout: [same, (s) => s.timeout(1e6)],
  interruptWhen: [same, (s, _, { F }) => s.interruptWhen(F.sleep(1e6))],
  retry: [(m) => (m.error ? join({ items: m.items }, m) : m), (s, n) => s.retry(Schedule.spaced(n).and(Schedule.once))],
  switchMap: [
    same,
    (s, n, { F }) =>
      Stream.from(F, [0, 1]).switchMap((i) =>
        i
          ? s
          : s
              .filter(() => false)
              .concat(Stream.lift(F, F.never))
              .handleErrorWith(() => Stream.lift(F, F.never)),
      ),
  ],
  held: [
    same,
    (s, n, w) => {
      const { F } = w
      const slowly = <A>(f: () => A) => F.map(n > 1 ? F.sleep(1) : F.unit, f)
      const resource = Resource.make(
        F,
        slowly(() => w.acquire()),
        (handle) => slowly(() => w.release(handle)),
      )
      // The guarantee is inside the resource, so it too must find that open.
      const using = (handle: object) => s.map((x) => (w.use(handle), x)).guarantee(F.later(() => w.use(handle)))
      return Stream.fromResource(F, resource).chain(using)
    },
  ],
}

const binary: Record<string, Binary> = {
  concat: [join, (a, b) => a.concat(b)],
  chain: [
    (a, b) =>
      [...a.items.slice(0, 2).map(() => b), { items: [], error: a.items.length < 2 ? a.error : undefined }].reduce(
        join,
      ),
    (a, b) => a.take(2).chain(() => b),
  ],
  handleErrorWith: [(a, b) => (a.error ? join({ items: a.items }, b) : a), (a, b) => a.handleErrorWith(() => b)],
  zip: [
    (a, b) => ({
      items: a.items.slice(0, b.items.length).map((x, i) => x + b.items[i]!),
      error: a.items.length > b.items.length ? b.error : undefined,
    }),
    (a, b, F) => quiet(F, a).zip(b).map(sum),
  ],
  merge: [
    (a, b) => ({ items: sorted([...a.items, ...b.items]) }),
    (a, b, F) => inOrder(F, quiet(F, a).merge(quiet(F, b))),
  ],
  mergeMap: [
    (a, b) => ({ items: sorted(a.items.slice(0, 3).flatMap(() => b.items)) }),
    (a, b, F) =>
      inOrder(
        F,
        quiet(F, a)
          .take(3)
          .mergeMap(() => quiet(F, b), { concurrency: 2 }),
      ),
  ],
}

function leaf(items: number[], generated: boolean, fails: boolean): Pipeline {
  const build = (world: World) => {
    function* generate() {
      const handle = world.acquire()
      try {
        yield* items
      } finally {
        world.release(handle)
      }
    }
    const stream = Stream.from(world.F, generated ? generate : items)
    return fails ? stream.concat(Stream.lift(world.F, world.F.throwError('source'))) : stream
  }
  const text = `${generated ? 'generate' : 'from'}([${items}]${fails ? ', fails' : ''})`
  return { text, model: { items, error: fails ? 'source' : undefined }, build }
}

function pipelines(depth: number): fc.Arbitrary<Pipeline> {
  const small = fc.integer({ min: 0, max: 3 })
  const leaves = fc.tuple(fc.array(small, { maxLength: 5 }), fc.boolean(), small)
  if (depth === 0) return leaves.map(([items, generated, n]) => leaf(items, generated, n === 0))
  const below = pipelines(depth - 1)
  const one = fc.tuple(fc.constantFrom(...Object.keys(unary), 'held', 'held', 'held', 'take'), below, small)
  const two = fc.tuple(fc.constantFrom(...Object.keys(binary)), below, pipelines(depth >> 1))
  const ofOne = one.map(([name, a, n]): Pipeline => {
    const [model, build] = unary[name]!
    return { text: `${a.text}.${name}(${n})`, model: model(a.model, n), build: (w) => build(a.build(w), n, w) }
  })
  const ofTwo = two.map(([name, a, b]): Pipeline => {
    const [model, build] = binary[name]!
    const text = `${a.text}.${name}(${b.text})`
    return { text, model: model(a.model, b.model), build: (w) => build(a.build(w), b.build(w), w.F) }
  })
  return fc.oneof({ arbitrary: ofOne, weight: 4 }, { arbitrary: ofTwo, weight: 1 })
}

/** Random pipelines, the same ones for the same seed. */
export const samplePipelines = (seed: number, numRuns: number, depth: number) =>
  fc.sample(pipelines(depth), { seed, numRuns, unbiased: true })
