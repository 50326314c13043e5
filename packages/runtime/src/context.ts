import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { twoCopies } from '@polyfx/kernel'
import { running } from '@polyfx/monad'
import { type Bracket, done } from '@polyfx/monad-error'
import { capture, copyOf, type Snapshot } from './async-context'
import type { FiberContext, Locals } from './fiber-context'

/** Makes a fiber's new context of its old one. A part that is left out stays as it is. */
export interface ContextChange {
  readonly locals?: (outer: Locals) => Locals
  readonly snapshot?: (outer: Snapshot) => Snapshot
}

/** The fiber that has the thread, if any. */
export const currentFiber = (): FiberContext<unknown> | undefined => running.fiber as FiberContext<unknown> | undefined

/**
 * The fiber that has the thread. Throws a `TypeError` if `F` keeps fibers of its own, or is of an unlike copy of
 * polyfx.
 */
export function requireFiber(where: string, F: Pick<Async<unknown>, 'URI' | 'unit'>): FiberContext<unknown> {
  const fiber = currentFiber()
  if (fiber) return fiber
  const remedy = /^polyfx\/\w+$/.test(String(F.URI)) ? twoCopies(F.unit) : 'Build it with makeConcurrentEffect.'
  throw new TypeError(`${where}: this instance does not run on polyfx's fibers. ${remedy}`)
}

/**
 * Runs `fa` in the context that `change` makes, and then puts the old one back. It stays in the one fiber, under a
 * mask that is opened at once, so it adds no cancel point and an outer `poll` works inside it.
 */
export function withContext<F, A>(F: Async<F>, where: string, change: ContextChange, fa: Kind<F, A>): Kind<F, A> {
  const switchTo = (locals: Locals, snapshot: Snapshot | undefined): Kind<F, void> =>
    F.wait((waiter) => {
      const fiber = requireFiber(where, F)
      fiber.locals = locals
      if (snapshot) fiber.moveTo(snapshot, waiter)
      else waiter.resume(done)
    })
  return F.uncancellable((poll) => {
    const fiber = requireFiber(where, F)
    const { locals } = fiber
    const outer = change.snapshot && fiber.takeSnapshot()
    const entering = switchTo(change.locals ? change.locals(locals) : locals, outer && change.snapshot?.(outer))
    const back = switchTo(locals, outer)
    const inside = F.onCancel(
      F.chain(entering, () => poll(fa)),
      back,
    )
    return F.chain(
      F.handleErrorWith(inside, (error) => F.chain(back, () => F.throwError(error))),
      (value) => F.map(back, () => value),
    )
  })
}

/**
 * Gives a way to run an effect later, from anywhere, in the context that the running fiber has now. An instance that
 * cannot wait, or keeps fibers of its own, has no context, and its effects are left as they are.
 */
export function keepContext<F>(F: Bracket<F> & Partial<Async<F>>, where: string): <A>(fa: Kind<F, A>) => Kind<F, A> {
  const fiber = F.wait && currentFiber()
  if (!fiber) return (fa) => fa
  const { locals } = fiber
  const snapshot = fiber.takeSnapshot()
  const change = { locals: () => locals, snapshot: () => snapshot }
  return inContext(F as Async<F>, where, change)
}

/** Like `keepContext`, and outside any fiber it keeps the caller's stores and zone. */
export function keepCallersContext<F>(F: Async<F>, where: string): <A>(fa: Kind<F, A>) => Kind<F, A> {
  if (currentFiber()) return keepContext(F, where)
  const snapshot = capture()
  const change = { snapshot: () => copyOf(snapshot) }
  return inContext(F, where, change)
}

/** Runs effects with `change`. The open mask only puts off the look at the fiber until they run. */
function inContext<F>(F: Async<F>, where: string, change: ContextChange): <A>(fa: Kind<F, A>) => Kind<F, A> {
  return (fa) => F.uncancellable((poll) => poll(currentFiber() ? withContext(F, where, change, fa) : fa))
}
