import { ones, sum, TIMEOUT_MS } from '../shared'
import { CALLERS, calls, handle, PERMITS, type Shape } from './workloads'

/** Calls `next` until it gives `n`. */
export async function count(n: number, next: (i: number) => Promise<number>): Promise<number> {
  let i = 0
  while (i < n) i = await next(i)
  return i
}

/** Rejects if `promise` takes too long, and leaves no timer. */
export function timeout(promise: Promise<number>): Promise<number> {
  let timer: NodeJS.Timeout
  const expiry = new Promise<never>((_, reject) => (timer = setTimeout(reject, TIMEOUT_MS)))
  return Promise.race([promise, expiry]).finally(() => clearTimeout(timer))
}

const query = async (value: number): Promise<number> => await Promise.resolve(value)

async function holding(resource: number, use: (resource: number) => Promise<number>): Promise<number> {
  const held = await Promise.resolve(resource)
  try {
    return await use(held)
  } finally {
    await Promise.resolve()
  }
}

async function semaphore(n: number): Promise<number> {
  const waiting: Array<() => void> = []
  let free = PERMITS
  return calls(n, CALLERS, async () => {
    if (free-- <= 0) await new Promise<void>((resolve) => waiting.push(resolve))
    try {
      return await Promise.resolve(1)
    } finally {
      free++
      waiting.shift()?.()
    }
  })
}

async function retried(i: number): Promise<number> {
  for (let tries = 1; ; tries++) {
    try {
      return await (tries < 3 ? Promise.reject('failed') : Promise.resolve(i + 1))
    } catch (error) {
      if (tries === 3) throw error
    }
  }
}

async function third(): Promise<number> {
  await Promise.resolve(0)
  throw new Error('failed')
}
const second = async (): Promise<number> => await third()
const first = async (): Promise<number> => await second()
const errors = (print: boolean) => (n: number) =>
  count(n, (i) => first().catch((error: unknown) => i + handle(error, print)))

/** The shapes on bare promises, which cannot be cancelled. */
export const shapes: Record<Shape, (n: number) => Promise<number>> = {
  blocks: (n) => count(n, async (i) => await query(i + 1)),
  blockBracket: (n) => count(n, (i) => holding(i, async (held) => held + 1)),
  call: (n) => count(n, async (i) => (await i) + (await 1)),
  traverse: async (n) => {
    const results: number[] = []
    for (const one of ones(n)) results.push(await one)
    return sum(results)
  },
  shortRun: (n) => calls(n, 1, async () => 1),
  request: (n) =>
    calls(n, CALLERS, () => timeout(holding(0, async (held) => sum(await Promise.all([query(held), query(1)]))))),
  laterLoop: (n) => count(n, async (i) => i + 1),
  semaphore,
  ref: (n) => {
    let cell = 0
    return count(n, async () => ++cell)
  },
  retry: (n) => count(n, retried),
  errorCaught: errors(false),
  errorPrinted: errors(true),
}
