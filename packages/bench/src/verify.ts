// Measures `verify`: how many runs it tries in a second, beside `explore`, and how long it takes over the order service.
// `npm run bench:verify`. It exits with 1 if the heap grows with the number of runs.
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { makeIO } from '@polyfx/io'
import { makePromiseK } from '@polyfx/promise'
import { makeObservableK } from '@polyfx/rxjs'
import { cancelEverywhere, explore, type MakeInterpreter, verify, type VerifySetup } from '@polyfx/testkit'
import { placing } from '../../../examples/service/test/place-scenario'
import { environment, figure, table } from './report'
import { heapUsed } from './shared'
import { median } from './statistics'

const ROUNDS = 3
const RUNS = 20_000
const MAX_GROWTH = 5e6

/** Two fibers, with 50 steps between them. */
function fiftySteps<F>(F: Concurrent<F>): Kind<F, unknown> {
  const lane = F.fx(function* ($) {
    for (let i = 0; i < 12; i++) yield* $(F.later(() => i))
  })
  return F.parTupled(lane, lane)
}

const small = <F>(F: Concurrent<F>): { program: Kind<F, unknown>; invariant: () => true } => ({
  program: fiftySteps(F),
  invariant: () => true,
})

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now()
  await work()
  return (performance.now() - began) / 1000
}

async function rateRow<F>(name: string, make: MakeInterpreter<F>): Promise<string[]> {
  const rates = { verify: [] as number[], explore: [] as number[] }
  for (let round = 0; round < ROUNDS; round++) {
    rates.verify.push(RUNS / (await seconds(() => verify(make, small, { maxRuns: RUNS }))))
    rates.explore.push(RUNS / 4 / (await seconds(() => explore(make, fiftySteps, { runs: RUNS / 4 }))))
  }
  const [ours, peer] = [median(rates.verify), median(rates.explore)]
  return [name, String(await cancelEverywhere(make, small)), figure(ours), figure(peer), (ours / peer).toFixed(1)]
}

async function placeRow<F>(name: string, make: MakeInterpreter<F>, customers: number): Promise<string[]> {
  const setup: VerifySetup<F, unknown[]> = placing(customers)
  const heaps: number[] = []
  const onProgress = ({ runs, total }: { runs: number; total: number }): void => {
    if (runs === 2000 || runs === total - (total % 1000)) heaps.push(heapUsed())
  }
  let runs = 0
  const time = await seconds(async () => ({ runs } = await verify(make, setup, { depth: 2, onProgress })))
  const growth = (heaps.at(-1) ?? 0) - (heaps[0] ?? 0)
  if (growth > MAX_GROWTH) process.exitCode = 1
  return [
    `${name}, ${customers === 1 ? 'one order' : 'two at once'}`,
    figure(runs),
    time.toFixed(1),
    (growth / 1e6).toFixed(1),
  ]
}

console.log(environment())
const rates = [
  await rateRow('IO', makeIO),
  await rateRow('PromiseK', makePromiseK),
  await rateRow('ObservableK', makeObservableK),
]
console.log(table(['runs a second', 'steps', 'verify', 'explore', 'ratio'], rates))
const places = [
  await placeRow('IO', makeIO, 1),
  await placeRow('PromiseK', makePromiseK, 1),
  await placeRow('ObservableK', makeObservableK, 1),
  await placeRow('IO', makeIO, 2),
]
console.log(table(['place, to depth 2', 'runs', 'seconds', 'heap growth, MB'], places))
