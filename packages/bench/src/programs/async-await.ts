import { count, shapes, timeout } from '../application/async-await'
import { fetchCount, itemUrls, RETRIES } from '../http'
import { nest, ones, sum, TIMEOUT_MS, WIDTH } from '../shared'
import type { Programs } from '../workloads'

async function pooled<A>(items: A[], f: (a: A) => Promise<number>): Promise<number> {
  const results: number[] = []
  const entries = items.entries()
  const worker = async (): Promise<void> => {
    for (const [index, item] of entries) results[index] = await f(item)
  }
  await Promise.all(Array.from({ length: WIDTH }, worker))
  return sum(results)
}

function request(url: string, retries = RETRIES): Promise<number> {
  const once = fetchCount(url, AbortSignal.timeout(TIMEOUT_MS))
  return retries === 0 ? once : once.catch(() => request(url, retries - 1))
}

/** The workloads on bare promises. They cannot be cancelled, so this is a reference and not a peer. */
export const programs: Programs = {
  ...shapes,
  binds: (n) => count(n, async (i) => i + 1),
  leftBinds: (n) => nest(n, Promise.resolve(0), (promise) => promise.then(async (i) => i + 1)),
  maps: (n) => nest(n, Promise.resolve(0), (promise) => promise.then((i) => i + 1)),
  generator: (n) => count(n, async (i) => i + 1),
  recover: (n) => count(n, (i) => Promise.reject('failed').catch(() => i + 1)),
  promises: (n) => count(n, (i) => Promise.resolve(i + 1)),
  bracket: (n) =>
    count(n, async (i) => {
      const resource = await Promise.resolve(i)
      try {
        return await Promise.resolve(resource + 1)
      } finally {
        await Promise.resolve()
      }
    }),
  race: (n) => count(n, (i) => Promise.race([new Promise<never>(() => undefined), Promise.resolve(i + 1)])),
  timeout: (n) => count(n, (i) => timeout(Promise.resolve(i + 1))),
  fanOut: async (n) => sum(await Promise.all(ones(n).map((one) => Promise.resolve(one)))),
  pool: (n) => pooled(ones(n), (one) => Promise.resolve(one)),
  http: (n) => pooled(itemUrls(n), request),
}
