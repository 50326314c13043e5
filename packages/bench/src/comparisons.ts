import type { Times } from './measure'
import type { Library, Suite } from './workloads'

/** One of our interpreters against the best of some peers. */
export interface Comparison {
  readonly ours: Library
  readonly against: string
  readonly peers: ReadonlyArray<Library>
}

const pair = (ours: Library, peer: Library): Comparison => ({ ours, against: peer, peers: [peer] })

/** What each suite compares. The first comparison is also a column of its table. */
export const comparisons: Record<Suite, readonly [Comparison, ...Comparison[]]> = {
  requests: [pair('IO', 'by hand'), pair('IO', 'Effect'), pair('promiseFacade', 'IO')],
  loops: [
    pair('IO', 'Effect'),
    { ours: 'IO', against: 'the fastest peer', peers: ['Effect', 'Fluture', 'TaskEither', 'RxJS'] },
    pair('PromiseK', 'TaskEither'),
    pair('ObservableK', 'RxJS'),
  ],
  application: [pair('IO', 'Effect'), pair('promiseFacade', 'IO')],
  errors: [pair('IO', 'async/await')],
  streams: [pair('IO', 'Effect')],
}

/** Our time over the peer's, if both have the workload. */
export function ratio({ ours, peers }: Comparison, times: Times): number | undefined {
  const best = Math.min(...peers.map((peer) => times[peer] ?? Infinity))
  const own = times[ours]
  return best === Infinity || own === undefined ? undefined : own / best
}
