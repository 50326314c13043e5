import { guards, type Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'

/** As in `guards(F)`, which is built only for bad input: handles are made by the million. */
export const badFunction = <F>(F: Monad<F>, where: string, value: unknown): Kind<F, never> | undefined =>
  typeof value === 'function' ? undefined : guards(F).badFunction(where, value)
