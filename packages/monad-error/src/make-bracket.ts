import { derive, guards, type Primitives, requirePrimitives, resembles } from '@polyfx/functor'
import { addBlockFrames } from '@polyfx/monad'
import type { Bracket, BracketPrimitive } from './bracket'
import { bracketGenerators } from './bracket-fx'
import { acquisition, errorHook, guarantees } from './guarantees'
import { makeMonadError, MONAD_ERROR_PRIMITIVES } from './make-monad-error'
import { stackSafeLoops } from './stack-safe-loops'

/** The functions that every class from `Bracket` up needs. */
export const CANCELLATION_PRIMITIVES: string[] = [...MONAD_ERROR_PRIMITIVES, 'uncancellable', 'onCancel']

/**
 * Builds a `Bracket`. From here up `chain` must be lazy and stack safe, and must turn a throw into a failure.
 * Throws a `TypeError` if a primitive is missing.
 */
export function makeBracket<F>(given: Primitives<Bracket<F>, BracketPrimitive>): Bracket<F> {
  requirePrimitives('makeBracket', given, ...CANCELLATION_PRIMITIVES, 'reportError')
  const { URI, of, chain, uncancellable, onCancel, reportError } = given
  const { unit = of(undefined), isEffect = resembles(unit) } = given
  // A bare `chain` would let a pending cancel drop a result that has already arrived.
  const maskedMap: Bracket<F>['map'] = (fa, f) =>
    badEffect('map', fa) ?? badFunction('map', f) ?? uncancellable((poll) => chain(poll(fa), (a) => of(f(a))))
  const core = { URI, isEffect, of, unit, chain, map: given.map ?? maskedMap }
  const { badEffect, badFunction, returned } = guards(core)
  // A handler may log its error, which must by then show the blocks around the handler.
  const handleErrorWith: Bracket<F>['handleErrorWith'] = (fa, f) =>
    given.handleErrorWith(
      fa,
      typeof f === 'function' ? (error) => (addBlockFrames(error), returned('handleErrorWith', f, f(error))) : f,
    )
  const monadError = makeMonadError({ ...given, ...derive(core, given, stackSafeLoops<F>), handleErrorWith })
  const masking = derive({ ...monadError, uncancellable, onCancel, reportError }, given, errorHook<F>)
  const acquiring = derive(masking, given, acquisition<F>)
  return derive(derive(acquiring, given, guarantees<F>), given, bracketGenerators<F>)
}
