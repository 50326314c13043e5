/**
 * Runs until it has both enough runs and enough time, and gives the nanoseconds per operation. That is a mean, as a
 * median would leave out the garbage collections, which fall in only some runs.
 */
export async function sample(
  program: (n: number) => Promise<number>,
  n: number,
  runs: number,
  ms: number,
): Promise<number> {
  const began = performance.now()
  let done = 0
  for (; done < runs || performance.now() - began < ms; done++) {
    const result = await program(n)
    if (result !== n) throw new Error(`Expected ${n}, but the program gave ${result}`)
  }
  return ((performance.now() - began) * 1e6) / (done * n)
}
