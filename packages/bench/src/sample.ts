import { sum } from './shared'

/** How long some operations took. */
export interface Sample {
  readonly ms: number
  readonly operations: number
}

/** Runs `program`, which does `n` operations, until it has both enough runs and enough time. */
export async function sample(
  program: (n: number) => Promise<number>,
  n: number,
  runs: number,
  ms: number,
): Promise<Sample> {
  const began = performance.now()
  let done = 0
  for (; done < runs || performance.now() - began < ms; done++) {
    const result = await program(n)
    if (result !== n) throw new Error(`Expected ${n}, but the program gave ${result}`)
  }
  return { ms: performance.now() - began, operations: done * n }
}

/** Nanoseconds per operation. It is a mean, as a median would leave out the garbage collections of some samples. */
export const meanOf = (samples: ReadonlyArray<Sample>): number =>
  (sum(samples.map(({ ms }) => ms)) * 1e6) / sum(samples.map(({ operations }) => operations))
