/*
 * Functions such as `peek` need the state behind a handle, which is no part of the handle's interface, since users
 * implement that too. So it is looked up by the member that the function stands in for. A copy of the handle that keeps
 * that member leads to the state, and one that has replaced it does not.
 */
import { processWide } from '@polyfx/kernel'
import type { Channel } from './channel'
import type { Permits } from './permits'

/** The channel of each Queue, and of its `take` and its `tryTake`. */
export const channels = /* @__PURE__ */ processWide('channels', () => new WeakMap<object, Channel<unknown>>())

/** The permits of each `acquire`, `tryAcquire` and `release` of a Semaphore. */
export const permitsOf = /* @__PURE__ */ processWide('permits', () => new WeakMap<object, Permits>())
