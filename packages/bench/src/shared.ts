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

/** The bytes that the heap holds after a garbage collection, which needs `--expose-gc`. */
export function heapUsed(): number {
  globalThis.gc?.()
  return process.memoryUsage().heapUsed
}
