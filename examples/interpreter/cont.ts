import { type Kind, Outcome } from 'polyfx'
import type { Bounce, Fiber, URI } from './fiber'

/** Where an effect runs. Each `uncancellable` makes a new place, so leaving it has nothing to undo. */
export interface Place {
  readonly fiber: Fiber
  /** The place outside the innermost mask, if there is a mask. */
  readonly outside?: Place
}

/** The rest of the program. */
export type Next<A> = (outcome: Outcome<A>) => Bounce

/** An effect is a function that is given the rest of the program, and passes its outcome to it. */
export class Cont<A> implements Kind<URI, A> {
  readonly _URI = 'example/Cont'
  declare readonly _A: A

  constructor(
    readonly run: (place: Place, next: Next<A>) => Bounce,
    /** True of a plain `of` or `throwError`, which has no work left to cancel. */
    readonly settled = false,
  ) {}
}

/** The effect that ends at once with `outcome`. */
export const settled = <A>(outcome: Outcome<A>): Cont<A> => new Cont((_, next) => next(outcome), true)

/** The effect that a user's function makes. A throw, or a result that is no effect, becomes a failing effect. */
export function made<A>(make: () => Kind<URI, A>): Cont<A> {
  try {
    const fa = make()
    if (fa instanceof Cont) return fa
    throw new TypeError(`Expected an effect of ContK, but got ${String(fa)}`)
  } catch (error) {
    return settled(Outcome.failed(error))
  }
}

/** Runs `fa`, and then `next`. Both are left to the fiber's loop, so no nesting of effects can grow the stack. */
export function start<A>(fa: Kind<URI, A>, place: Place, next: Next<A>): Bounce {
  return () => made(() => fa).run(place, (outcome) => () => next(outcome))
}
