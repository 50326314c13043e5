import { derive, type Primitives, requirePrimitives } from '@polyfx/functor'
import { generators, makeMonad } from '@polyfx/monad'
import type { MonadError, MonadErrorPrimitive } from './monad-error'
import { attempting, recovery } from './recovery'

/** The functions that every class from `MonadError` up needs. */
export const MONAD_ERROR_PRIMITIVES: string[] = ['of', 'chain', 'throwError', 'handleErrorWith']

/** Builds a `MonadError` from four primitives. Throws a `TypeError` if one is missing. */
export function makeMonadError<F, E = unknown>(
  given: Primitives<MonadError<F, E>, MonadErrorPrimitive>,
): MonadError<F, E> {
  requirePrimitives('makeMonadError', given, ...MONAD_ERROR_PRIMITIVES)
  const { throwError, handleErrorWith } = given
  const base = derive({ ...makeMonad(given), throwError, handleErrorWith }, given, attempting<F, E>)
  // A generator can throw anything, so in `fx` the error type is taken on trust.
  const failures = { attempt: base.attempt, throwError: (error: unknown) => throwError(error as E) }
  return derive(derive(base, given, recovery<F, E>), given, (F) => generators(F, failures))
}
