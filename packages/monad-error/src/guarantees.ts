import { guards, type Kind } from '@polyfx/functor'
import type { Bracket } from './bracket'
import type { MonadError } from './monad-error'
import { Outcome } from './outcome'
import { runFinalizer } from './release'

type Core<F> = Omit<MonadError<F>, 'fx' | 'fxEither'> & Pick<Bracket<F>, 'uncancellable' | 'onCancel' | 'reportError'>

/** `bracketCase`, from a mask and `onCancel`. */
export function acquisition<F>(F: Core<F>): Pick<Bracket<F>, 'bracketCase'> {
  const { of, map, chain, attempt, throwError, uncancellable, onCancel } = F
  const { badEffect, badFunction, returned } = guards(F)
  return {
    bracketCase: (acquire, use, release) =>
      badEffect('bracketCase', acquire) ??
      badFunction('bracketCase', use) ??
      badFunction('bracketCase', release) ??
      uncancellable((poll) =>
        chain(acquire, (resource) => {
          const close = (outcome: Parameters<typeof release>[1]): Kind<F, unknown> =>
            returned('bracketCase', release, release(resource, outcome))
          // This `chain` catches a throw in `use`, and is where a cancel that came during `acquire` lands.
          const using = poll(chain(of(resource), (a) => returned('bracketCase', use, use(a))))
          return chain(attempt(onCancel(using, chain(of(Outcome.cancelled), close))), (result) =>
            result._tag === 'Right'
              ? map(close(Outcome.completed(result.right)), () => result.right)
              : chain(runFinalizer(F, close, Outcome.failed(result.left)), () => throwError(result.left)),
          )
        }),
      ),
  }
}

/** The simpler forms of `bracketCase`. */
export function guarantees<F>(
  F: Core<F> & Pick<Bracket<F>, 'bracketCase'>,
): Pick<Bracket<F>, 'bracket' | 'guarantee' | 'guaranteeCase'> {
  const { unit, bracketCase } = F
  const { badEffect, badFunction, returned } = guards(F)
  return {
    bracket: (acquire, use, release) =>
      badEffect('bracket', acquire) ??
      badFunction('bracket', use) ??
      badFunction('bracket', release) ??
      bracketCase(
        acquire,
        (a) => returned('bracket', use, use(a)),
        (a) => returned('bracket', release, release(a)),
      ),
    guarantee: (fa, finalizer) =>
      badEffect('guarantee', fa) ??
      badEffect('guarantee', finalizer) ??
      bracketCase(
        unit,
        () => fa,
        () => finalizer,
      ),
    guaranteeCase: (fa, finalizer) =>
      badEffect('guaranteeCase', fa) ??
      badFunction('guaranteeCase', finalizer) ??
      bracketCase(
        unit,
        () => fa,
        (_, outcome) => returned('guaranteeCase', finalizer, finalizer(outcome)),
      ),
  }
}

/** `onError` where there is cancellation. A cancel that stops the hook also stops the rethrow, so it reports the error. */
export function errorHook<F>(F: Core<F>): Pick<Bracket<F>, 'onError'> {
  const { chain, throwError, handleErrorWith, uncancellable, onCancel, reportError } = F
  const { badEffect, badFunction, returned } = guards(F)
  return {
    onError: (fa, f) =>
      badEffect('onError', fa) ??
      badFunction('onError', f) ??
      // The mask lets the handler set up its report even with a cancel pending.
      uncancellable((poll) =>
        handleErrorWith(poll(fa), (error) =>
          chain(onCancel(poll(returned('onError', f, f(error))), reportError(error)), () => throwError(error)),
        ),
      ),
  }
}
