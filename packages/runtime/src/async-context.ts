/*
 * Carries the host's own context from one step of a fiber to its next, as the host does across an `await`: the stores of
 * every `AsyncLocalStorage`, and the zone of zone.js. A snapshot is taken when the fiber stops, and its next step runs in
 * that. Without stores nothing can change within a step, so there a fiber keeps the snapshot that it has.
 */
import { type AsyncResource, builtin } from '@polyfx/async'
import { currentZone, inZone, type Zone } from './zone'

/** A context in which code can run later. */
export interface Snapshot extends AsyncResource {
  /** Both are set only under zone.js. */
  readonly zone?: Zone
  readonly stores?: AsyncResource
}

const Resource = builtin('node:async_hooks')?.AsyncResource

const hasStores = Resource !== undefined

const noStores: AsyncResource = { runInAsyncScope: (fn, self, a) => fn.call(self, a) }

/** The default, spelt out: Node takes twice as long without it. */
const options = { requireManualDestroy: false }

const captureStores = (): AsyncResource => (Resource ? new Resource('polyfx', options) : noStores)

const storesOf = (snapshot: Snapshot): AsyncResource => snapshot.stores ?? snapshot

const snapshotOf = (stores: AsyncResource, zone: Zone | undefined): Snapshot => (zone ? zoned(stores, zone) : stores)

const zoned = (stores: AsyncResource, zone: Zone): Snapshot => ({
  stores,
  zone,
  runInAsyncScope: (fn, self, a) => inZone(zone, () => stores.runInAsyncScope(fn, self, a)),
})

/** The context as it is now. */
export const capture = (): Snapshot => snapshotOf(captureStores(), currentZone())

/** The context within a step that began in `snapshot`. Only the stores can have changed. */
export const recapture = (snapshot: Snapshot): Snapshot =>
  hasStores ? snapshotOf(captureStores(), snapshot.zone) : snapshot

/** The same context, in a snapshot that `enterWith` may write on without reaching whoever else has `snapshot`. */
export const copyOf = (snapshot: Snapshot): Snapshot =>
  hasStores
    ? snapshotOf(storesOf(snapshot).runInAsyncScope(captureStores, undefined, undefined), snapshot.zone)
    : snapshot

/**
 * The context in which `enter` calls its argument, from within `outer`. With no stores to take, as in a browser, it calls
 * `enter` again for each step. Throws what `enter` throws, or a `TypeError` if it makes no call.
 */
export function entered(enter: (go: () => void) => unknown, outer: Snapshot): Snapshot {
  let inner = undefined as Snapshot | undefined
  const tryOut = (): unknown => enter(() => void (inner = capture()))
  copyOf(outer).runInAsyncScope(tryOut, undefined, undefined)
  if (!inner) throw new TypeError('within: `enter` must call `go` at once, as in (go) => storage.run(store, go)')
  if (hasStores) return inner
  const runInAsyncScope: AsyncResource['runInAsyncScope'] = (fn, self, a) =>
    storesOf(outer).runInAsyncScope(() => reenter(enter, () => fn.call(self, a)), self, a)
  return snapshotOf({ runInAsyncScope }, inner.zone)
}

/** A fiber that lost a step would hang, so the step is taken even if `enter` misbehaves. */
function reenter<B>(enter: (go: () => void) => unknown, step: () => B): B {
  let result: [B] | undefined
  const go = (): [B] => (result ??= [step()])
  try {
    enter(go)
  } finally {
    go()
  }
  return go()[0]
}
