import type { Kind } from '@polyfx/functor'
import { generators, type Monad } from '@polyfx/monad'
import type { MonadError } from './monad-error'

/** The failures that have been thrown into one block. A loop that catches for ever must not keep them all alive. */
class ThrownIn {
  private readonly objects = new WeakSet<object>()
  private readonly primitives = new Set<unknown>()

  holderOf(error: unknown): { add(error: unknown): unknown; has(error: unknown): boolean } {
    return Object(error) === error ? this.objects : this.primitives
  }
}

/**
 * `fx` and `fxEither` for an `F` whose failures have the type `E`. What comes out of a generator is either a bound
 * effect's failure, which is an `E` already, or anything else, which `onThrow` makes into one.
 */
export function typedThrows<F, E>(
  F: MonadError<F, E>,
  onThrow: (thrown: unknown) => E,
): Pick<Monad<F>, 'fx' | 'fxEither'> {
  const forOneRun = (): Pick<Monad<F>, 'fx' | 'fxEither'> => {
    const failures = new ThrownIn()
    return generators(F, {
      attempt: (fa) =>
        F.map(F.attempt(fa), (result) => {
          if (result._tag === 'Left') failures.holderOf(result.left).add(result.left)
          return result
        }),
      throwError: (error): Kind<F, never> =>
        F.throwError(failures.holderOf(error).has(error) ? (error as E) : onThrow(error)),
    })
  }
  return {
    fx: (body) => F.chain(F.unit, () => forOneRun().fx(body)),
    fxEither: (body) => F.chain(F.unit, () => forOneRun().fxEither(body)),
  }
}
