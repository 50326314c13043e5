import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { type Queue, Resource, retry, Schedule, type Scope, type Semaphore, takeUpTo } from '@polyfx/std'

/** A failure that the test itself throws. */
export class Planned extends Error {}

/** What the programs have done so far. */
export interface Books {
  programs: number
  acquired: number
  released: number
  offered: number
  taken: number
}

/** The parts that random programs are made of. A branch calls `next` for each program inside it. */
export interface Grammar<F> {
  readonly leaves: Array<() => Kind<F, unknown>>
  readonly branches: Array<(next: () => Kind<F, unknown>) => Kind<F, unknown>>
}

/** A random whole number from 0 up to, but not including, `n`. */
export const below = (n: number): number => Math.floor(Math.random() * n)

/** A Resource that keeps the books. */
export function counted<F>(F: Concurrent<F>, books: Books): Resource<F, unknown> {
  const count = (entry: keyof Books): Kind<F, unknown> => F.map(F.cede, () => books[entry]++)
  return Resource.make(F, count('acquired'), () => count('released'))
}

/** Makes random programs of a given depth, which keep the books as they go. */
export function generator<F>(
  F: Concurrent<F>,
  queue: Queue<F, number>,
  permits: Semaphore<F>,
  scope: Scope<F>,
  books: Books,
  more: Grammar<F>,
): (depth: number) => Kind<F, unknown> {
  const count = (fa: Kind<F, unknown>, entry: keyof Books): Kind<F, unknown> => F.map(fa, () => books[entry]++)
  const resource = counted(F, books)
  const leaves: Grammar<F>['leaves'] = [
    ...more.leaves,
    () => F.sleep(below(3)),
    () => F.effect(async ({ signal }) => signal.aborted),
    () => F.throwError(new Planned()),
    () => count(queue.offer(1), 'offered'),
    () => count(queue.take, 'taken'),
    () => F.map(takeUpTo(F, queue, 3), (batch) => (books.taken += batch.length)),
    () => F.cede,
    () => F.unit,
  ]
  const branches: Grammar<F>['branches'] = [
    ...more.branches,
    (next) => F.race(next(), next()),
    (next) => F.parTraverse([1, 2, 3], next, { concurrency: 2 }),
    (next) => F.timeout(next(), below(4)),
    (next) => F.handleErrorWith(next(), next),
    (next) => resource.use(next),
    (next) => permits.withPermit(next()),
    (next) => retry(F, next(), Schedule.recurs(1)),
    (next) => F.chain(F.memoize(next()), (once) => F.parTupled(once, once)),
    (next) => scope.fork(F.timeout(next(), 5)),
    (next) =>
      F.fx(function* ($) {
        const fiber = yield* $.bracket(F.fork(next()), ({ cancel }) => cancel)
        yield* $(next())
        return yield* $(fiber.outcome)
      }),
  ]
  const program = (depth: number): Kind<F, unknown> =>
    (depth === 0
      ? leaves[below(leaves.length)]?.()
      : branches[below(branches.length)]?.(() => program(below(depth)))) ?? F.unit
  return program
}
