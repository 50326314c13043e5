import { type Concurrent, Memo } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'

class SuccessMemo<F, A> extends Memo<F, A> {
  override keep(outcome: Outcome<A>): boolean {
    return outcome._tag === 'Completed' && super.keep(outcome)
  }

  isPrivate(error: unknown): boolean {
    return isRaiseOrEscape(error)
  }
}

/**
 * Makes an effect that runs `fa` on first use and remembers its result, but only if that is a success.
 *
 * `F.memoize` remembers a failure too. Here a failure goes to those who were waiting, and the next use runs `fa` again.
 * For many keys, or values that expire, use a `Cache`.
 *
 * - Uses that overlap share one run of `fa`. If all of them are cancelled, so is `fa`, and the next use starts it
 *   again.
 * - A raise goes only to the use that started `fa`, and `fa` runs again for the others.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { memoizeSuccess } from 'polyfx/std'
 *
 * let calls = 0
 * const logIn = IO.effect(async () => {
 *   if (++calls === 1) throw new Error('offline')
 *   return `token ${calls}`
 * })
 *
 * const token = await IO.runPromise(memoizeSuccess(IO, logIn))
 *
 * console.log(await IO.runPromise(token).catch(String)) // => Error: offline
 * console.log(await IO.runPromise(token)) // => token 2
 * console.log(await IO.runPromise(token)) // => token 2
 * ```
 */
export function memoizeSuccess<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Kind<F, Kind<F, A>> {
  requireInstance('memoizeSuccess', F, 'Concurrent')
  return guardsOf(F).badEffect('memoizeSuccess', fa) ?? F.later(() => new SuccessMemo(fa).effect(F, 'memoizeSuccess'))
}
