import { derive, guards, type Kind, type Primitives, requirePrimitives } from '@polyfx/functor'
import { type Bracket, type BracketPrimitive, CANCELLATION_PRIMITIVES, makeBracket } from '@polyfx/monad-error'

/**
 * The typeclass of effects that can have synchronous side effects, which happen anew on each run.
 *
 * It adds `later` and `defer` to {@link Bracket}. Ask for it when you read or change state, or log, and never wait.
 *
 * Its main laws: `later(() => a) ≡ of(a)`, `defer(() => fa) ≡ fa`, and `later(() => { throw e }) ≡ throwError(e)`.
 * Building an effect runs nothing.
 */
export interface MonadDefer<F> extends Bracket<F> {
  /**
   * An effect that calls `thunk` each time it is run, and then runs the effect that `thunk` returns.
   *
   * A throw is a failure. Once a cancel has been requested, `thunk` is not called.
   */
  readonly defer: <A>(thunk: () => Kind<F, A>) => Kind<F, A>
  /**
   * An effect that calls `thunk` each time it is run, and gives what that returns.
   *
   * A throw is a failure. Once a cancel has been requested, `thunk` is not called. No other fiber's turn comes during
   * the call, so it can read and change shared state safely. It does not wait for a Promise: give an async function to
   * `effect`.
   */
  readonly later: <A>(thunk: () => A) => Kind<F, A>
}

/**
 * Builds a {@link MonadDefer} from the same primitives as {@link makeBracket}.
 *
 * It throws a `TypeError` if one is missing. Check the result with `monadDeferLaws`, from `polyfx/laws`.
 */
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
