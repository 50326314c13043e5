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

/**
 * The default interpreter, and the type of its effects.
 *
 * The value `IO` builds effects and runs them: {@link IOInstance} lists its operations. The type `IO<A>` is an effect
 * that gives an `A`, and is short for `Kind<URI, A>`. Nothing happens until it is run.
 *
 * It is the fastest of the three interpreters, so take it if in doubt. A program gives the same results and cleans up
 * in the same way on each, but must use one throughout. To change the clock or the logging of stray errors, use
 * {@link makeIO}.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 *
 * let rolls = 0
 * const roll: IO<number> = IO.later(() => ++rolls)
 *
 * console.log(rolls) // => 0
 * console.log(await IO.runPromise(IO.tupled(roll, roll))) // => [ 1, 2 ]
 * ```
 */
export type IO<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/IO': IO<A>
  }
}

/** The operations of `IO`: those of a {@link ConcurrentEffect}, and two more ways to run. */
export interface IOInstance extends ConcurrentEffect<URI> {
  /**
   * Runs `fa` to its end within the call, and returns its result or throws its failure.
   *
   * Forks, races and queues work. If the result needs a timer, a Promise or a later callback, the program is cancelled,
   * and this throws a `NotSynchronousError`. Finalizers that must wait, and forked fibers that are left, go on
   * afterwards. No timer fires meanwhile, so a timeout cannot end a busy loop.
   */
  readonly unsafeRunSync: <A>(fa: IO<A>) => A
  /**
   * Runs `fa` with a time limit, and returns a Promise of an fp-ts Option of its result.
   *
   * After `ms` it cancels `fa`, waits for the finalizers as `timeout` does, and resolves to `None`. A failure or a bad
   * argument is a rejection.
   */
  readonly unsafeRunTimed: <A>(fa: IO<A>, ms: number) => Promise<Option<A>>
}

const core = { ...constructors, unit: constructors.of(undefined), reportError: reporter<URI>(constructors) }

// Not `makeConcurrentEffect`, which would put the derivations that IO overrides in every bundle.
const bracket = deriveBracket<URI>(core, core, () => ({ bracketCase: core.bracketCase }))
const waiting = deriveAsync<URI>({ ...core, ...bracket, ...bracketGenerators<URI>(core, begin) }, {})
const concurrent = { ...deriveConcurrent<URI>({ ...waiting, wait: core.wait }, {}), unsafeFiber }

/**
 * Makes an `IO` with a {@link Runtime} of your own, to send stray errors to your logger or to change the clock.
 *
 * What `runtime` leaves out has its default. The result runs the same effects as `IO`, and an effect uses the runtime
 * of the instance that runs it. It throws a `TypeError` on a bad member of `runtime`.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 *
 * const F = makeIO({ reportError: (error) => console.log('logged:', error) })
 *
 * // A program has one result, so the second error goes to `reportError`.
 * const program = F.guarantee(F.throwError('query failed'), F.throwError('close failed'))
 *
 * // => logged: close failed
 * console.log(await F.runOutcome(program)) // => { _tag: 'Failed', error: 'query failed' }
 * ```
 */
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

/** The instance that builds and runs `IO` effects, on the default runtime. */
export const IO: IOInstance = makeIO()
