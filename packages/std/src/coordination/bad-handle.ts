import type { Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import type { MonadError } from '@polyfx/monad-error'

/** The failure of `where` for a `value` that is not the structure `wanted`. */
export const notA = <F>(F: MonadError<F>, where: string, wanted: string, value: unknown): Kind<F, never> =>
  F.throwError(expected(where, wanted, value))

/** Like `notA`, unless `value` has the function `member`. */
export const badHandle = <F>(
  F: MonadError<F>,
  where: string,
  wanted: string,
  value: unknown,
  member: string,
): Kind<F, never> | undefined =>
  typeof (value as Record<string, unknown> | undefined)?.[member] === 'function'
    ? undefined
    : notA(F, where, wanted, value)
