import { deriveAsync, reporter, type Runtime } from '@polyfx/async'
import { deriveConcurrent } from '@polyfx/concurrent'
import { type ConcurrentEffect, runners } from '@polyfx/effect'
import { derive, type Kind } from '@polyfx/functor'
import { bracketGenerators, deriveBracket } from '@polyfx/monad-error'
import { makeRuntime } from '@polyfx/runtime'
import type { Option } from 'fp-ts/Option'
import { badDuration, badEffect, begin, constructors } from './constructors'
import type { URI } from './node'
import { runSync } from './run-sync'
import { makeFiberContext, unsafeFiber } from './unsafe-fiber'

/** An effect of the `IO` interpreter. Nothing happens until it is run. */
export type IO<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/IO': IO<A>
  }
}

/** A `ConcurrentEffect`, with two more ways to run. */
export interface IOInstance extends ConcurrentEffect<URI> {
  /**
   * Runs `fa` to its end within the call, and throws its failure. If it must wait for the outside, it is cancelled
   * and a `NotSynchronousError` is thrown; finalizers that must wait too finish later. No timer fires meanwhile, so a
   * timeout cannot end a busy loop.
   */
  readonly unsafeRunSync: <A>(fa: IO<A>) => A
  /** Runs `fa` for at most `ms`, then cancels it and gives `None` after its finalizers. A failure is a rejection. */
  readonly unsafeRunTimed: <A>(fa: IO<A>, ms: number) => Promise<Option<A>>
}

const core = { ...constructors, unit: constructors.of(undefined), reportError: reporter<URI>(constructors) }

// Not `makeConcurrentEffect`, which would put the derivations that IO overrides in every bundle.
const bracket = deriveBracket<URI>(core, core, () => ({ bracketCase: core.bracketCase }))
const waiting = deriveAsync<URI>({ ...core, ...bracket, ...bracketGenerators<URI>(core, begin) }, {})
const concurrent = { ...deriveConcurrent<URI>({ ...waiting, wait: core.wait }, {}), unsafeFiber }

/** An `IO` that runs on `runtime`; the platform supplies what that leaves out. Throws a `TypeError` on a bad member. */
export function makeIO(runtime?: Partial<Runtime>): IOInstance {
  const host = makeRuntime(runtime)
  const F = { ...concurrent, ...runners<URI>(concurrent, makeFiberContext, host) }
  const unsafeRunTimed = <A>(fa: IO<A>, ms: number): Promise<Option<A>> => {
    const some = F.map(badEffect('unsafeRunTimed', fa) ?? fa, (value): Option<A> => ({ _tag: 'Some', value }))
    return F.runPromise(badDuration('unsafeRunTimed', ms) ?? F.timeoutTo(some, ms, F.of<Option<A>>({ _tag: 'None' })))
  }
  const unsafeRunSync = <A>(fa: IO<A>): A => runSync(host, badEffect('unsafeRunSync', fa) ?? fa)
  // Not `Object.assign`: V8 would make the instance a dictionary, and each use of a member a look-up.
  return derive(F, {}, () => ({ unsafeRunSync, unsafeRunTimed }))
}

/** The default interpreter, and the fastest: a tree of instructions, run by fibers. Cancellable, with finalizers. */
export const IO: IOInstance = makeIO()
