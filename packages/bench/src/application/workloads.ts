/** The shapes that applications have. */
export const applicationWorkloads = {
  blocks: { title: 'A new block that calls another', size: 20_000 },
  blockBracket: { title: 'A new block that holds a resource', size: 20_000 },
  call: { title: 'A call of an `fn` with two binds', size: 200_000 },
  traverse: { title: '`traverse`, for each item', size: 100_000 },
  shortRun: { title: 'A run of one step', size: 100_000 },
  request: { title: 'A request of three new blocks', size: 5000 },
  laterLoop: { title: 'A loop of `later` in one block', size: 300_000 },
  semaphore: { title: 'A semaphore of 4 among 50 fibers', size: 50_000 },
  ref: { title: 'Update a Ref', size: 300_000 },
  retry: { title: 'A retry after two failures', size: 20_000 },
} as const

/** An `Error` that is thrown after a wait, and passes through three functions. */
export const errorWorkloads = {
  errorCaught: { title: 'Caught', size: 5000 },
  errorPrinted: { title: 'Caught, and its stack read', size: 5000 },
} as const

/** The name of a workload of this folder. */
export type Shape = keyof typeof applicationWorkloads | keyof typeof errorWorkloads

/** How many requests, or fibers, there are at once. */
export const CALLERS = 50

/** The permits that the callers compete for. */
export const PERMITS = 4

/** Makes `n` calls of `run`, `callers` at a time, and adds up what they give. */
export async function calls(n: number, callers: number, run: () => Promise<number>): Promise<number> {
  let total = 0
  const caller = async (): Promise<void> => {
    for (let i = 0; i < n / callers; i++) {
      const one = await run()
      total += one
    }
  }
  await Promise.all(Array.from({ length: callers }, caller))
  return total
}

/** Gives 1 for an error, after reading its stack if `print` is set. */
export const handle = (error: unknown, print: boolean): number => Number(!print || Boolean((error as Error).stack))
