import type { Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import type { MonadError } from '@polyfx/monad-error'

/**
 * Builds an effect with `build`, which throws on misuse. That error becomes the effect's failure. Only a missing
 * instance is thrown, as there is then no effect to fail.
 */
export function checked<F, A>(where: string, F: MonadError<F>, build: () => Kind<F, A>): Kind<F, A> {
  if (typeof F?.throwError !== 'function') throw expected(where, 'an instance such as IO as the first argument', F)
  try {
    return build()
  } catch (misuse) {
    return F.throwError(misuse)
  }
}
