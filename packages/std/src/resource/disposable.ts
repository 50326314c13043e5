import type { Async } from '@polyfx/async'
import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'
import { type Bracket, done, Outcome } from '@polyfx/monad-error'
import { make } from './constructors'
import { newStack } from './finalizer-stack'
import type { Of } from './kinds'
import { type ResourceImpl, resourceOf } from './resource-impl'

type Protocol = 'dispose' | 'asyncDispose'

/** `typeof Symbol.dispose`, written so that it compiles, as `never`, for a user whose `lib` lacks it. */
type Key<P extends Protocol> = SymbolConstructor[P & keyof SymbolConstructor] & symbol

/** Something with a `Symbol.dispose` or a `Symbol.asyncDispose` method. */
export type AnyDisposable = Record<Key<'dispose'>, () => unknown> | Record<Key<'asyncDispose'>, () => unknown>

/** A Resource that `Resource.open` has acquired, which `await using` or `close()` releases. */
export type Opened<A> = Record<Key<'asyncDispose'>, () => Promise<void>> & {
  /** The acquired value, which is good until it is closed. */
  readonly value: A
  /**
   * Releases the value, and tells each release that the use `Completed`. Rejects if a release fails. Closing again, in
   * any way, returns the same Promise.
   */
  readonly close: () => Promise<void>
}

/**
 * The further member of what `Resource.open` returns, which closes after a use that did not succeed.
 *
 * It is apart from {@link Opened} so that one of your own making need not have it.
 */
export interface CloseCase {
  /**
   * Like `close`, but tells each release that the use ended with `outcome`, so that a transaction can roll back. Unless
   * that is `Completed`, the error of a release goes to `reportError`, and this does not reject.
   */
  readonly closeCase: (outcome: Outcome<unknown>) => Promise<void>
}

/** Read at each use, as a polyfill may load late. The fallback is the key that compilers of `using` fall back on. */
const key = (protocol: Protocol): symbol =>
  (Symbol as Partial<Record<Protocol, symbol>>)[protocol] ?? Symbol.for(`Symbol.${protocol}`)

/** The effect that disposes of `value`. As with `using`, the method is looked up when the value is acquired. */
function disposal<F>(F: Async<F>, value: unknown): Kind<F, unknown> {
  const methods = Object(value) as Record<symbol, unknown>
  const asyncDispose = methods[key('asyncDispose')]
  if (typeof asyncDispose === 'function') return F.effect(async () => asyncDispose.call(value))
  const dispose = methods[key('dispose')]
  if (typeof dispose === 'function') return F.later(() => dispose.call(value))
  throw new TypeError(
    `Resource.fromDisposable: expected something with Symbol.dispose or Symbol.asyncDispose, but got ${describe(value)}. ` +
      'For anything else, use Resource.make.',
  )
}

/** See `Resource.fromDisposable`. */
export function fromDisposable<F, A extends AnyDisposable>(F: Async<F>, acquire: Kind<F, A>): ResourceImpl<F, A> {
  requireInstance('Resource.fromDisposable', F, 'Async')
  const checked = guardsOf(F).badEffect('Resource.fromDisposable', acquire) ?? acquire
  const paired = F.map(checked, (value) => ({ value, dispose: disposal(F, value) }))
  return make(F, paired, ({ dispose }) => dispose).map(({ value }) => value)
}

/** Hands a value to whoever will use it, and waits to hear how that use has ended. */
export type UntilClosed<F, A> = (value: A) => Kind<F, Outcome<unknown>>

/**
 * Holds `resource` for a user outside the run. Only acquiring can be cancelled. A linked fiber cannot stop that user,
 * so its failure comes at the release.
 */
export const holdUntil = <F, A>(F: Bracket<F>, resource: Of<F, A>, untilClosed: UntilClosed<F, A>): Kind<F, unknown> =>
  F.bracketCase(
    newStack(F),
    (held) =>
      F.chain((resource as ResourceImpl<F, A>).into(held), (value) => F.uncancellable(() => untilClosed(value))),
    (held, end) => (end._tag === 'Completed' ? held.releaseAs('closeCase', end.value) : held.release(end)),
  )

/**
 * Runs `holding`, and opens what that hands over. It is one run, so the fibers of a Resource live in one that is alive.
 */
export function openWith<F, A>(
  F: ConcurrentEffect<F>,
  holding: (untilClosed: UntilClosed<F, A>) => Kind<F, unknown>,
  options?: RunOptions,
): Promise<Opened<A> & CloseCase> {
  return new Promise((resolve, reject) => {
    const untilClosed: UntilClosed<F, A> = (value) =>
      F.wait((waiter) => {
        const closeCase = (told: Outcome<unknown>): Promise<void> => (waiter.resume(Outcome.completed(told)), released)
        const close = (): Promise<void> => closeCase(done)
        resolve({ ...({ value, close, [key('asyncDispose')]: close } as Opened<A>), closeCase })
      })
    const program = holding(untilClosed)
    const released = F.runPromise(F.asUnit(program), options)
    released.catch(reject)
  })
}

/** See `Resource.open`. */
export const open = <F, A>(
  F: ConcurrentEffect<F>,
  resource: Of<F, A>,
  options?: RunOptions,
): Promise<Opened<A> & CloseCase> =>
  openWith(
    F,
    (untilClosed) => {
      requireInstance('Resource.open', F, 'ConcurrentEffect')
      return holdUntil(F, resourceOf(F, 'Resource.open', resource), untilClosed)
    },
    options,
  )
