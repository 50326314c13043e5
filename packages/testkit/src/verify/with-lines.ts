import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { callerOf } from '@polyfx/monad'

/**
 * A copy of `F` that tells `reached` of the user's lines outside blocks, which no stack leads to by the time they run. Each
 * line is that of a call of `chain`, `later`, `defer` or `effect`. It adds only `map`, which is no step.
 */
export function withLines<F>(F: ConcurrentEffect<F>, reached: (frame: string) => void): ConcurrentEffect<F> {
  const noting = <Args extends unknown[], B>(frame: string | undefined, f: (...args: Args) => B): typeof f =>
    frame && typeof f === 'function'
      ? Object.assign((...args: Args) => (reached(frame), f(...args)), { toString: () => String(f) })
      : f

  const chain = <A, B>(fa: Kind<F, A>, f: (a: A) => Kind<F, B>): Kind<F, B> => {
    const frame = callerOf(chain)
    if (!frame || !F.isEffect(fa)) return F.chain(fa, f)
    // A fiber can be paused between the two.
    return F.chain(
      F.map(
        fa,
        noting(frame, (a: A) => a),
      ),
      noting(frame, f),
    )
  }
  const later: typeof F.later = (f) => F.later(noting(callerOf(later), f))
  const defer: typeof F.defer = (f) => F.defer(noting(callerOf(defer), f))
  const effect: typeof F.effect = (f) => F.effect(noting(callerOf(effect), f))
  return { ...F, chain, later, defer, effect }
}
