import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { running } from '@polyfx/monad'
import { type Bracket, done } from '@polyfx/monad-error'
import { type Snapshot, stores } from './async-context'
import type { Strand } from './strand'

/** A fiber's context at one moment. With no `snapshot`, its stores stay as they are. */
export interface Context {
  readonly locals: Strand<unknown>['locals']
  readonly snapshot?: Snapshot | undefined
}

/** The fiber that has the thread, if any. */
export const runningStrand = (): Strand<unknown> | undefined => running.fiber as Strand<unknown> | undefined

/** The fiber that has the thread. Throws a `TypeError` if the instance keeps fibers of its own. */
export function requireStrand(where: string): Strand<unknown> {
  const strand = runningStrand()
  if (strand) return strand
  throw new TypeError(`${where}: this instance does not run on polyfx's fibers. Build it with makeConcurrentEffect.`)
}

/**
 * Runs `fa` in the context that `change` makes, and then puts the old one back. It stays in the one fiber, under a
 * mask that is opened at once, so it adds no cancel point and an outer `poll` works inside it.
 */
export function inContext<F, A>(
  F: Async<F>,
  where: string,
  change: (strand: Strand<unknown>) => Context,
  fa: Kind<F, A>,
): Kind<F, A> {
  const switchTo = ({ locals, snapshot }: Context): Kind<F, void> =>
    F.wait((waiter) => {
      const strand = requireStrand(where)
      strand.locals = locals
      if (snapshot) strand.moveTo(snapshot, waiter)
      else waiter.resume(done)
    })
  return F.uncancellable((poll) => {
    const strand = requireStrand(where)
    const inner = change(strand)
    const back = switchTo({ locals: strand.locals, snapshot: inner.snapshot && strand.stores() })
    const inside = F.onCancel(
      F.chain(switchTo(inner), () => poll(fa)),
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
  const snapshot = strand.stores()
  const change = (): Context => ({ locals, snapshot: stores.inUse || !snapshot.isBlank ? snapshot : undefined })
  return (fa) => F.uncancellable((poll) => poll(runningStrand() ? inContext(F as Async<F>, where, change, fa) : fa))
}
