// Programs that lean on their host: on its timers, signals, fetch and AsyncLocalStorage. Each throws if it goes wrong.
import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { fetchJson } from 'polyfx/io-ts'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { Cache, Local, Pool, Resource, Semaphore, within } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import programs from './programs.cjs'

const { expectEqual } = programs
const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks')
const storage = hooks && new hooks.AsyncLocalStorage()
const local = Local.make('none')
const upTo = (length) => Array.from({ length }, (_, n) => n)
/** Takes a few milliseconds, as a decoder might, and so makes the task queue pause. */
const parse = () => JSON.parse(JSON.stringify(upTo(5000).map((id) => ({ id })))).length

export const interpreters = { IO, PromiseK, ObservableK }

/** Needs no timer or I/O, which workerd forbids while a module loads. Gives what later requests are to share. */
export async function atLoad(F) {
  const sizes = await F.runPromise(F.parTraverse(upTo(10), () => F.later(parse), { concurrency: 3 }))
  expectEqual('a pool at load', sizes.length, 10)
  const sum = Stream.range(F, 0, 1000).fold(0, (a, b) => a + b)
  expectEqual('a stream at load', await F.runPromise(F.followedBy(F.cede, sum)), 499_500)
  await cancelled(F, F.never, (abort) => Promise.resolve().then(abort))
  const connection = Resource.make(F, F.of('connection'), () => F.unit)
  return {
    permits: await F.runPromise(Semaphore.make(F, 2)),
    cache: await F.runPromise(Cache.make(F, { capacity: 10, lookup: (key) => F.as(F.sleep(20), key) })),
    pool: (await Resource.open(F, Pool.make(F, connection, { max: 2 }))).value,
  }
}

async function cancelled(F, fa, trigger) {
  const controller = new AbortController()
  let state = 'open'
  const close = F.later(() => (state = 'closed'))
  const outcome = F.runOutcome(F.guarantee(fa, close), { signal: controller.signal })
  trigger(() => controller.abort())
  expectEqual('a signal', `${(await outcome)._tag} ${state}`, 'Cancelled closed')
}

/** What one of many concurrent requests does. `url` answers with the JSON `1`. */
export async function ownWork(F, url, id) {
  const call = F.map(fetchJson(F, t.number, url), parse)
  const sizes = await F.runPromise(F.parTraverse(upTo(3), () => F.followedBy(call, call), { concurrency: 2 }))
  expectEqual('a pool of requests', String(sizes), '5000,5000,5000')
  for (const step of [F.unit, F.cede, F.later(parse), F.effect(async () => undefined)]) {
    expectEqual('a busy loop', await F.runPromise(F.timeoutTo(F.forever(step), 5, F.of('timed out'))), 'timed out')
  }
  await cancelled(F, F.forever(F.unit), (abort) => setTimeout(abort, 5))
  await cancelled(F, F.forever(call), (abort) => setTimeout(abort, 5))
  const branch = (n) => withContext(F, `${id}.${n}`, F.followedBy(call, F.sleep(1)))
  await F.runPromise(F.parTraverse(upTo(3), branch))
}

/** The same, where the requests wait for each other in what `atLoad` gave. */
export async function sharedWork(F, url, id, { permits, cache, pool }) {
  const call = F.map(fetchJson(F, t.number, url), parse)
  const work = F.fx(function* ($) {
    expectEqual('a shared cache', yield* $(cache.get('key')), 'key')
    yield* $(permits.withPermit(call))
    yield* $(pool.use(() => call))
  })
  await F.runPromise(F.timeout(withContext(F, id, work), 60_000))
}

/** Runs `fa` with `name` in a local and in a store, and checks that both are still there after it. */
function withContext(F, name, fa) {
  const checked = F.fx(function* ($) {
    yield* $(fa)
    expectEqual('a local', yield* $(local.get(F)), name)
    if (storage) expectEqual('a store', storage.getStore(), name)
  })
  return local.provide(F, name, storage ? within(F, (go) => storage.run(name, go), checked) : checked)
}
