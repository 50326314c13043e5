import { derive, guards, type Kind, type Primitives, requirePrimitives } from '@polyfx/functor'
import { type Bracket, type BracketPrimitive, CANCELLATION_PRIMITIVES, makeBracket } from '@polyfx/monad-error'

/**
 * Effects that can hold synchronous side effects, which happen anew on each run.
 *
 * - `later(() => a) ≡ of(a)`, and `defer(() => fa) ≡ fa`
 * - `later(() => { throw e }) ≡ throwError(e)`
 * - Building runs nothing, and binds are stack safe however they nest.
 */
export interface MonadDefer<F> extends Bracket<F> {
  /** Builds an effect when it is run. A throw is a failure. With a cancel pending, `thunk` is not called. */
  readonly defer: <A>(thunk: () => Kind<F, A>) => Kind<F, A>
  /** Calls `thunk` when it is run. A throw is a failure. With a cancel pending, `thunk` is not called. */
  readonly later: <A>(thunk: () => A) => Kind<F, A>
}

/** Builds a `MonadDefer` from the primitives of `Bracket`. Throws a `TypeError` if one is missing. */
export function makeMonadDefer<F>(given: Primitives<MonadDefer<F>, BracketPrimitive>): MonadDefer<F> {
  requirePrimitives('makeMonadDefer', given, ...CANCELLATION_PRIMITIVES, 'reportError')
  return derive(makeBracket(given), given, (F): Pick<MonadDefer<F>, 'defer' | 'later'> => {
    const { of, unit, chain } = F
    const { badFunction, returned } = guards(F)
    return {
      defer: (thunk) => badFunction('defer', thunk) ?? chain(unit, () => returned('defer', thunk, thunk())),
      later: (thunk) => badFunction('later', thunk) ?? chain(unit, () => of(thunk())),
    }
  })
}
