import { applicationWorkloads, errorWorkloads } from './application/workloads'
import { requestWorkloads } from './requests/workloads'
import { streamWorkloads } from './streams/workloads'

/** One operation, again and again. */
const loopWorkloads = {
  binds: { title: 'Recursive binds', size: 1_000_000 },
  leftBinds: { title: 'Left-nested binds', size: 100_000 },
  maps: { title: 'Maps', size: 100_000 },
  generator: { title: '`fx` loop', size: 300_000 },
  recover: { title: 'Fail and recover', size: 200_000 },
  promises: { title: 'Await resolved promises', size: 100_000 },
  bracket: { title: 'Bracket', size: 100_000 },
  forkJoin: { title: 'Fork and join', size: 50_000 },
  race: { title: 'Race against `never`', size: 50_000 },
  timeout: { title: 'Timeout that does not fire', size: 50_000 },
  fanOut: { title: 'Promises at once', size: 20_000 },
  pool: { title: 'Promises through a pool of 16', size: 50_000 },
  queue: { title: 'Queue of 16', size: 100_000 },
  http: { title: 'HTTP with timeout, retry and decoding', size: 1000 },
} as const

/** What each workload is called in its table, and how many operations one run of it does. */
export const workloads = {
  ...requestWorkloads,
  ...loopWorkloads,
  ...applicationWorkloads,
  ...errorWorkloads,
  ...streamWorkloads,
}

/** The name of a workload. */
export type Workload = keyof typeof workloads

/** The name of a workload of the suite `loops`. */
export type Loop = keyof typeof loopWorkloads

/** The workloads that share a table. */
export const suites = {
  requests: requestWorkloads,
  application: applicationWorkloads,
  loops: loopWorkloads,
  errors: errorWorkloads,
  streams: streamWorkloads,
}

/** The name of a suite. */
export type Suite = keyof typeof suites

/** One library's programs. Each builds and runs `n` operations, and gives the count of them, which must be `n`. */
export type Programs = Partial<Record<Workload, (n: number) => Promise<number>>>

/** The libraries, by their names in the table. */
export const libraries = [
  'IO',
  'promiseFacade',
  'PromiseK',
  'ObservableK',
  'Effect',
  'Fluture',
  'TaskEither',
  'RxJS',
  'by hand',
  'async/await',
] as const

/** The name of a library. */
export type Library = (typeof libraries)[number]
