/** What is timed. Each program passes `n` items through, and gives `n`. */
export const streamWorkloads = {
  mapFilter: { title: '`map`, `filter`, `map` and a fold', size: 1_000_000 },
  inner: { title: 'Many inner streams of four items', size: 200_000 },
  mapEffect: { title: '`mapEffect`, one at a time', size: 200_000 },
  mapEffect16: { title: '`mapEffect` of a Promise, 16 at a time', size: 50_000 },
  asyncIterable: { title: 'An async generator', size: 100_000 },
} as const

/** One library's way to do each workload. */
export type Programs = Record<keyof typeof streamWorkloads, (n: number) => Promise<number>>

/** The functions that every library is given. */
export const increment = (n: number): number => n + 1
/** Passes half of the items. */
export const isEven = (n: number): boolean => n % 2 === 0
/** Makes up for the half that `isEven` dropped. */
export const two = (n: number): number => (n >= 0 ? 2 : 0)
/** The step of a fold. */
export const add = (total: number, n: number): number => total + n
/** The step of a fold that counts. */
export const count = (total: number): number => total + 1
/** The items of an inner stream. */
export const four = (n: number): number[] => [n, n + 1, n + 2, n + 3]

/** The numbers below `n`, each through a Promise. */
export async function* numbers(n: number): AsyncGenerator<number> {
  for (let i = 0; i < n; i++) yield i
}
