import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import { type Kind, requireInstance } from '@polyfx/functor'
import { type Bracket, done, Outcome } from '@polyfx/monad-error'
import { type Key, key } from './disposable'
import { newStack } from './finalizer-stack'
import type { Of } from './kinds'
import { type ResourceImpl, resourceOf } from './resource-impl'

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
