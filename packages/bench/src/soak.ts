// Runs random concurrent work on each interpreter and the real runtime, and fails on a leak or a lost error.
// `npm run soak -- [seconds for each interpreter]`
import type { Runtime } from '@polyfx/async'
import { TimeoutError } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import { makeIO } from '@polyfx/io'
import { makePromiseK } from '@polyfx/promise'
import { makeObservableK } from '@polyfx/rxjs'
import { CircuitOpenError, Queue, Scope, Semaphore } from '@polyfx/std'
import { kitSoak } from './soak-kit'
import { type Books, counted, generator, Planned } from './soak-programs'
import { median } from './statistics'

const WORKERS = 200
const PERMITS = 32
const MAX_GROWTH_BYTES = 2_000_000

const isExpected = (error: unknown): boolean =>
  error instanceof AggregateError
    ? error.errors.every(isExpected)
    : error instanceof Planned || error instanceof TimeoutError || error instanceof CircuitOpenError

async function soak<F>(
  name: string,
  make: (runtime: Partial<Runtime>) => ConcurrentEffect<F>,
  seconds: number,
): Promise<void> {
  const books: Books = { programs: 0, acquired: 0, released: 0, offered: 0, taken: 0 }
  const unexpected: unknown[] = []
  const heap: number[] = []
  const judge = (error: unknown): void => {
    if (!isExpected(error)) unexpected.push(error)
  }
  const F = make({ reportError: judge })
  // The first collection finds the failed fibers that nobody can join. Their errors go only once they are reported.
  const collect = F.later(() => globalThis.gc?.())
  const measure = F.later(() => heap.push(process.memoryUsage().heapUsed))
  const sampleHeap = F.tupled(F.sleep(seconds * 50), collect, F.sleep(50), collect, measure)
  const [queued, free, kitChecks] = await F.runPromise(
    F.fx(function* ($) {
      const queue = yield* $(Queue.bounded<F, number>(F, 8))
      const permits = yield* $(Semaphore.make(F, PERMITS))
      const kit = yield* kitSoak(F, counted(F, books)).hold($)
      const work = Scope.make(F).use((scope) => {
        const program = generator(F, queue, permits, scope, books, kit)
        const one = F.defer(() => (books.programs++, F.handleError(F.timeout(program(5), 10), judge)))
        const workers = F.parTraverse(Array.from({ length: WORKERS }), () => F.forever(one))
        return F.timeoutTo(F.race(workers, F.forever(sampleHeap)), seconds * 1000, F.unit)
      })
      return yield* $(F.followedBy(work, F.tupled(queue.size, permits.available, kit.checks)))
    }),
  )
  const [early, late] = [median(heap.slice(2, 7)), median(heap.slice(-5))]
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length
  const checks = {
    'releases equal acquisitions': books.released === books.acquired,
    'every item was taken or is queued': books.offered === books.taken + queued,
    'every permit is back': free === PERMITS,
    ...kitChecks,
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
