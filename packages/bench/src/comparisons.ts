import type { Times } from './measure'
import type { Library } from './workloads'

/** One of our interpreters against the best of some peers, with the ratios that it should stay under. */
export interface Comparison {
  readonly ours: Library
  readonly against: string
  readonly peers: ReadonlyArray<Library>
  readonly meanTarget: number
  readonly worstTarget: number
}

/** The comparisons that the project holds itself to. */
export const comparisons: ReadonlyArray<Comparison> = [
  { ours: 'IO', against: 'Effect', peers: ['Effect'], meanTarget: 0.5, worstTarget: 1 },
  {
    ours: 'IO',
    against: 'the fastest peer',
    peers: ['Effect', 'Fluture', 'TaskEither', 'RxJS'],
    meanTarget: 0.7,
    worstTarget: 2,
  },
  { ours: 'PromiseK', against: 'TaskEither', peers: ['TaskEither'], meanTarget: 0.7, worstTarget: 1 },
  { ours: 'ObservableK', against: 'RxJS', peers: ['RxJS'], meanTarget: 1, worstTarget: 1.5 },
]

/** Our time over the peer's, if any peer has the workload. */
export function ratio({ ours, peers }: Comparison, times: Times): number | undefined {
  const best = Math.min(...peers.map((peer) => times[peer] ?? Infinity))
  return best === Infinity ? undefined : (times[ours] ?? NaN) / best
}
