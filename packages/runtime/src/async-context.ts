/*
 * Carries the stores of every `AsyncLocalStorage` from one step of a fiber to its next.
 *
 * As for an `await`, a snapshot is taken when the fiber stops, and its next step runs in that. That costs a fifth of
 * a fork, so it is left out while no store exists, where that can be known. Up to Node 22 a store is a property that
 * Node writes on an `AsyncResource`, and the first such write is noticed. Until then all of a run's fibers share one
 * snapshot, which is empty. On any other host, snapshots are always taken.
 */
import { type AsyncResource, builtin } from '@polyfx/async'

/** A context in which code can run later. */
export interface Snapshot extends AsyncResource {
  /** Set if it was taken before any store existed. */
  readonly isBlank?: boolean
}

const hooks = builtin('node:async_hooks')

// Bun has a `_propagate` too, which does nothing.
const storesAreProperties = hooks && '_propagate' in hooks.AsyncLocalStorage.prototype && !('Bun' in globalThis)

/** `inUse` says whether a fiber's stores can differ from those of its run. It never goes back to false. */
export const stores = { inUse: hooks !== undefined && !storesAreProperties }

const Resource = hooks && (stores.inUse ? hooks.AsyncResource : watched(hooks.AsyncResource))

/** The context of a host that has no `AsyncLocalStorage`. */
const noStores: Snapshot = { runInAsyncScope: (fn, self, a) => fn.call(self, a) }

/** The stores as they are now. */
export const capture = (): Snapshot => (Resource ? new Resource('polyfx') : noStores)

const blank = stores.inUse ? noStores : capture()

/** The same stores, in a snapshot that `enterWith` may write on without reaching whoever else has `snapshot`. */
export const copyOf = (snapshot: Snapshot): Snapshot =>
  (snapshot.isBlank ? blank : snapshot).runInAsyncScope(capture, undefined, undefined)

/**
 * The context in which `enter` calls its argument, from within `outer`. With no way to take a snapshot, as in a
 * browser, it calls `enter` again for each step. Throws what `enter` throws, or a `TypeError` if it makes no call.
 */
export function entered(enter: (go: () => void) => unknown, outer: Snapshot): Snapshot {
  let inner: Snapshot | undefined
  const tryOut = (): unknown => enter(() => void (inner = capture()))
  copyOf(outer).runInAsyncScope(tryOut, undefined, undefined)
  if (!inner) throw new TypeError('within: `enter` must call `go` at once, as in (go) => storage.run(store, go)')
  if (Resource) return inner
  return {
    runInAsyncScope: (fn, self, a) => outer.runInAsyncScope(() => reenter(enter, () => fn.call(self, a)), self, a),
  }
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

/** A kind of resource that sets `inUse` when one of them is first given a property that it does not know. */
function watched(Base: new (type: string) => AsyncResource): new (type: string) => Snapshot {
  class Watched extends Base {
    readonly isBlank: boolean

    constructor(type: string) {
      super(type)
      this.isBlank = !stores.inUse
    }
  }
  const { prototype } = Watched
  // Node's own fields are declared here, so that their writes do not get as far as the proxy.
  for (const key of Object.getOwnPropertySymbols(new Base('polyfx'))) {
    if (/async_id|context_frame/.test(String(key))) Reflect.set(prototype, key, undefined)
  }
  Object.assign(prototype, { isBlank: false, runInAsyncScope: (Base.prototype as AsyncResource).runInAsyncScope })
  const set = (target: object, key: PropertyKey, value: unknown, resource: object): boolean => {
    stores.inUse = true
    Object.setPrototypeOf(prototype, target)
    return Reflect.set(target, key, value, resource)
  }
  Object.setPrototypeOf(prototype, new Proxy(Base.prototype as object, { set }))
  return Watched
}
