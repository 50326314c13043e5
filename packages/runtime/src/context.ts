import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { twoCopies } from '@polyfx/kernel'
import { running } from '@polyfx/monad'
import { type Bracket, done } from '@polyfx/monad-error'
import type { Snapshot } from './async-context'
import type { Locals, Strand } from './strand'

/** Makes a fiber's new context of its old one. A part that is left out stays as it is. */
export interface ContextChange {
  readonly locals?: (outer: Locals) => Locals
  readonly snapshot?: (outer: Snapshot) => Snapshot
}

/** The fiber that has the thread, if any. */
export const runningStrand = (): Strand<unknown> | undefined => running.fiber as Strand<unknown> | undefined

/** The fiber that has the thread. Throws a `TypeError` if `F` keeps fibers of its own, or is of an unlike copy of polyfx. */
export function requireStrand(where: string, F: Pick<Async<unknown>, 'URI' | 'unit'>): Strand<unknown> {
  const strand = runningStrand()
  if (strand) return strand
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
      const strand = requireStrand(where, F)
      strand.locals = locals
      if (snapshot) strand.moveTo(snapshot, waiter)
      else waiter.resume(done)
    })
  return F.uncancellable((poll) => {
    const strand = requireStrand(where, F)
    const { locals } = strand
    const outer = change.snapshot && strand.takeSnapshot()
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
  const strand = F.wait && runningStrand()
  if (!strand) return (fa) => fa
  const { locals } = strand
  const snapshot = strand.takeSnapshot()
  const change = { locals: () => locals, snapshot: () => snapshot }
  return (fa) => F.uncancellable((poll) => poll(runningStrand() ? withContext(F as Async<F>, where, change, fa) : fa))
}
