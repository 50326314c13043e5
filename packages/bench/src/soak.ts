// Runs random concurrent work on each interpreter and the real runtime, and fails on a leak or a lost error.
// `npm run soak -- [seconds for each interpreter]`
import type { Runtime } from '@polyfx/async'
import { type Concurrent, TimeoutError } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { makeIO } from '@polyfx/io'
import { makePromiseK } from '@polyfx/promise'
import { makeObservableK } from '@polyfx/rxjs'
import { Queue, Resource, retry, Schedule, Scope, Semaphore } from '@polyfx/std'
import { median } from './statistics'

const WORKERS = 200
const PERMITS = 32
const MAX_GROWTH_BYTES = 2_000_000

class Planned extends Error {}

interface Books {
  programs: number
  acquired: number
  released: number
  offered: number
  taken: number
}

/** Makes random programs of a given depth, which keep the books as they go. */
function generator<F>(
  F: Concurrent<F>,
  queue: Queue<F, number>,
  permits: Semaphore<F>,
  scope: Scope<F>,
  books: Books,
): (depth: number) => Kind<F, unknown> {
  const below = (n: number): number => Math.floor(Math.random() * n)
  const count = (fa: Kind<F, unknown>, entry: keyof Books): Kind<F, unknown> => F.map(fa, () => books[entry]++)
  const resource = Resource.make(F, count(F.cede, 'acquired'), () => count(F.cede, 'released'))
  const leaves: Array<() => Kind<F, unknown>> = [
    () => F.sleep(below(3)),
    () => F.effect(async ({ signal }) => signal.aborted),
    () => F.throwError(new Planned()),
    () => count(queue.offer(1), 'offered'),
    () => count(queue.take, 'taken'),
    () => F.cede,
    () => F.unit,
  ]
  const branches: Array<(next: () => Kind<F, unknown>) => Kind<F, unknown>> = [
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

async function soak<F>(
  name: string,
  make: (runtime: Partial<Runtime>) => ConcurrentEffect<F>,
  seconds: number,
): Promise<void> {
  const books: Books = { programs: 0, acquired: 0, released: 0, offered: 0, taken: 0 }
  const unexpected: unknown[] = []
  const heap: number[] = []
  const judge = (error: unknown): void => {
    if (!(error instanceof Planned || error instanceof TimeoutError)) unexpected.push(error)
  }
  const F = make({ reportError: judge })
  // The first collection finds the failed fibers that nobody can join. Their errors go only once they are reported.
  const collect = F.later(() => globalThis.gc?.())
  const measure = F.later(() => heap.push(process.memoryUsage().heapUsed))
  const sampleHeap = F.tupled(F.sleep(seconds * 50), collect, F.sleep(50), collect, measure)
  const [queued, free] = await F.runPromise(
    F.fx(function* ($) {
      const queue = yield* $(Queue.bounded<F, number>(F, 8))
      const permits = yield* $(Semaphore.make(F, PERMITS))
      const work = Scope.make(F).use((scope) => {
        const program = generator(F, queue, permits, scope, books)
        const one = F.defer(() => (books.programs++, F.handleError(F.timeout(program(5), 10), judge)))
        const workers = F.parTraverse(Array.from({ length: WORKERS }), () => F.forever(one))
        return F.timeoutTo(F.race(workers, F.forever(sampleHeap)), seconds * 1000, F.unit)
      })
      return yield* $(F.followedBy(work, F.tupled(queue.size, permits.available)))
    }),
  )
  const [early, late] = [median(heap.slice(2, 7)), median(heap.slice(-5))]
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length
  const checks = {
    'releases equal acquisitions': books.released === books.acquired,
    'every item was taken or is queued': books.offered === books.taken + queued,
    'every permit is back': free === PERMITS,
    'the heap is flat': late - early < MAX_GROWTH_BYTES,
    'no timer is left': timers === 0,
    'no error is unexpected': unexpected.length === 0,
  }
  const broken = Object.entries(checks).filter(([, holds]) => !holds)
  console.log(name, { ...books, queued, heapMb: [early, late].map((bytes) => (bytes / 1e6).toFixed(1)).join(' → ') })
  if (broken.length > 0)
    throw new Error(`Not so: ${broken.map(([check]) => check).join('; ')}`, { cause: unexpected[0] })
}

const seconds = Number(process.argv[2] ?? 180)
if (!(seconds >= 1)) throw new RangeError('Expected the seconds for each interpreter, from 1 up')
await soak('IO', makeIO, seconds)
await soak('PromiseK', makePromiseK, seconds)
await soak('ObservableK', makeObservableK, seconds)
