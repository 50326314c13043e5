/** What each workload is called in the table, and how many operations one run of it does. */
export const workloads = {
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

/** The name of a workload. */
export type Workload = keyof typeof workloads

/** One library's programs. Each builds and runs `n` operations, and gives the count of them, which must be `n`. */
export type Programs = Partial<Record<Workload, (n: number) => Promise<number>>>

/** The libraries, by their names in the table. */
export const libraries = [
  'IO',
  'PromiseK',
  'ObservableK',
  'Effect',
  'Fluture',
  'TaskEither',
  'RxJS',
  'async/await',
] as const

/** The name of a library. */
export type Library = (typeof libraries)[number]

/** The size of every pool and queue. */
export const WIDTH = 16

/** A timeout that no workload reaches. */
export const TIMEOUT_MS = 60_000

/** `n` ones. */
export const ones = (n: number): number[] => new Array<number>(n).fill(1)

/** The total of some numbers. */
export const sum = (numbers: ReadonlyArray<number>): number => numbers.reduce((a, b) => a + b, 0)

/** Applies `wrap` to `first`, `n` times over. */
export function nest<T>(n: number, first: T, wrap: (inner: T) => T): T {
  let result = first
  for (let i = 0; i < n; i++) result = wrap(result)
  return result
}
