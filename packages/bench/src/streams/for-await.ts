import { four, increment, isEven, numbers, type Programs, two } from './workloads'

async function* map<A, B>(source: AsyncIterable<A>, f: (a: A) => B): AsyncGenerator<Awaited<B>> {
  for await (const item of source) yield f(item)
}

async function* flatMap<A, B>(source: AsyncIterable<A>, f: (a: A) => B[]): AsyncGenerator<B> {
  for await (const item of source) yield* f(item)
}

async function* filter<A>(source: AsyncIterable<A>, keep: (a: A) => boolean): AsyncGenerator<A> {
  for await (const item of source) if (keep(item)) yield item
}

async function* overlap<A, B>(source: AsyncIterable<A>, f: (a: A) => Promise<B>, limit: number): AsyncGenerator<B> {
  const running: Promise<B>[] = []
  for await (const item of source) if (running.push(f(item)) === limit) yield running.shift() as Promise<B>
  yield* running
}

async function total(source: AsyncIterable<number>, weight: (n: number) => number = () => 1): Promise<number> {
  let sum = 0
  for await (const item of source) sum += weight(item)
  return sum
}

/** The workloads as chains of async generators, with no cancellation. */
export const programs: Programs = {
  mapFilter: (n) => total(map(filter(map(numbers(n), increment), isEven), two), (item) => item),
  inner: (n) => total(flatMap(numbers(n / 4), four)),
  mapEffect: (n) => total(map(numbers(n), async (i) => i + 1)),
  mapEffect16: (n) => total(overlap(numbers(n), (i) => Promise.resolve(i), 16)),
  asyncIterable: (n) => total(map(numbers(n), increment)),
}
