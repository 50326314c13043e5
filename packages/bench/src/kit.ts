// Measures the service kit: the rate that a limiter reaches on real timers, and how each structure scales.
// `npm run bench:kit`. It exits with 1 if a rate is off by over a tenth, or the last step more than doubles a time.
import type { Runtime } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import { makeIO } from '@polyfx/io'
import { makePromiseK } from '@polyfx/promise'
import { makeObservableK } from '@polyfx/rxjs'
import { RateLimiter } from '@polyfx/std'
import { type KitWorkload, kitWorkloads } from './kit-workloads'
import { environment, figure, table } from './report'
import { median } from './statistics'

const RATE_SECONDS = 3
const SIZES = [1000, 10_000, 100_000]
const OPERATIONS = 100_000
const ROUNDS = 3

const range = (length: number): number[] => Array.from({ length }, (_, i) => i)

/** Starts a second, from the first start to the last. */
async function rateOf<F>(F: ConcurrentEffect<F>, limit: number, concurrency: number): Promise<number> {
  const starts = await F.runPromise(
    F.chain(RateLimiter.make(F, { limit, per: 1000 }), ({ run }) =>
      F.parTraverse(range(limit * RATE_SECONDS + 1), () => run(F.monotonic), { concurrency }),
    ),
  )
  return ((starts.length - 1) * 1000) / (Number(starts.at(-1)) - Number(starts[0]))
}

async function rateRow(limit: number, concurrency: number): Promise<string[]> {
  const rates = [
    await rateOf(makeIO(), limit, concurrency),
    await rateOf(makePromiseK(), limit, concurrency),
    await rateOf(makeObservableK(), limit, concurrency),
  ]
  if (rates.some((rate) => Math.abs(rate / limit - 1) > 0.1)) process.exitCode = 1
  return [
    `${figure(limit)}, by ${concurrency === 1 ? 'one caller' : 'all at once'}`,
    ...rates.map((rate) => rate.toFixed(0)),
  ]
}

/** Timers that fire on the next turn of the event loop, and move the clock on to their time. */
function jumpingClock(): Partial<Runtime> {
  let clock = 0
  return {
    monotonic: () => clock,
    setTimer: (ms, task) => {
      const due = clock + ms
      const immediate = setImmediate(() => {
        clock = Math.max(clock, due)
        task()
      })
      return () => clearImmediate(immediate)
    },
  }
}

async function nanosPerOperation(workload: KitWorkload, size: number): Promise<number> {
  const F = makeIO(jumpingClock())
  const program = workload(F, range(size))
  const began = process.cpuUsage()
  for (let done = 0; done < OPERATIONS; done += size) await F.runPromise(program)
  const { user, system } = process.cpuUsage(began)
  return ((user + system) * 1000) / OPERATIONS
}

async function scalingRow(name: string, workload: KitWorkload): Promise<string[]> {
  const samples = SIZES.map((size) => ({ size, nanos: [] as number[] }))
  for (let round = 0; round < ROUNDS; round++) {
    for (const { size, nanos } of samples) nanos.push(await nanosPerOperation(workload, size))
  }
  const [small = NaN, medium = NaN, large = NaN] = samples.map(({ nanos }) => median(nanos))
  // The first step also leaves the young generation, in which a thousand waiters die at no cost to the collector.
  if (large / medium > 2) process.exitCode = 1
  const after = (before: number, nanos: number): string => `${figure(nanos)} (${(nanos / before).toFixed(1)}×)`
  return [name, figure(small), after(small, medium), after(medium, large)]
}

const rates: string[][] = []
for (const limit of [100, 2000]) for (const concurrency of [1, Infinity]) rates.push(await rateRow(limit, concurrency))
console.log(table(['Starts a second asked for', 'IO', 'PromiseK', 'ObservableK'], rates), '\n')

const scaling: string[][] = []
for (const [name, workload] of Object.entries(kitWorkloads)) scaling.push(await scalingRow(name, workload))
console.log(table(['On IO, ns of CPU each', ...SIZES.map((size) => `Of ${figure(size)}`)], scaling), '\n')
console.log(environment())
