import { derive, type Primitives, requirePrimitives } from '@polyfx/functor'
import { deriveMonad, generators, makeMonad, type Monad } from '@polyfx/monad'
import type { MonadError, MonadErrorPrimitive } from './monad-error'
import { attempting, recovery } from './recovery'
import { stackSafeLoops } from './stack-safe-loops'

/** The functions that every class from `MonadError` up needs. */
export const MONAD_ERROR_PRIMITIVES: string[] = ['of', 'chain', 'throwError', 'handleErrorWith']

/**
 * Builds a {@link MonadError} from a `URI`, `of`, `chain`, `throwError` and `handleErrorWith`.
 *
 * It throws a `TypeError` if one is missing. {@link Primitives} says what else you may give. Check the result with
 * `monadErrorLaws`, from `polyfx/laws`.
 */
export function makeMonadError<F, E = unknown>(
  given: Primitives<MonadError<F, E>, MonadErrorPrimitive>,
): MonadError<F, E> {
  requirePrimitives('makeMonadError', given, ...MONAD_ERROR_PRIMITIVES)
  return deriveMonadError(makeMonad(given), given)
}

/**
 * For builders: `makeMonadError`, for a `chain` that is stack safe and calls its continuation at most once a run. It
 * keeps the loops for any other out of the bundle.
 */
export function stackSafeMonadError<F>(
  given: Pick<MonadError<F>, MonadErrorPrimitive | 'isEffect' | 'map'>,
): MonadError<F> {
  const core = { ...given, unit: given.of(undefined) }
  return deriveMonadError(deriveMonad(derive(core, given, stackSafeLoops<F>), given), given)
}

function deriveMonadError<F, E>(
  monad: Omit<Monad<F>, 'fx' | 'fxEither'>,
  given: Primitives<MonadError<F, E>, MonadErrorPrimitive>,
): MonadError<F, E> {
  const { throwError, handleErrorWith } = given
  const base = derive({ ...monad, throwError, handleErrorWith }, given, attempting<F, E>)
  // A generator can throw anything, so in `fx` the error type is taken on trust.
  const failures = { attempt: base.attempt, throwError: (error: unknown) => throwError(error as E) }
  return derive(derive(base, given, recovery<F, E>), given, (F) => generators(F, failures))
}
