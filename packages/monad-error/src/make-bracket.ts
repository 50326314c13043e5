import { derive, guards, type Primitives, requirePrimitives, resembles } from '@polyfx/functor'
import { addBlockFrames, deriveMonad } from '@polyfx/monad'
import type { Bracket, BracketPrimitive } from './bracket'
import { bracketGenerators, driving } from './bracket-fx'
import { acquisition, errorHook, guarantees } from './guarantees'
import { MONAD_ERROR_PRIMITIVES } from './make-monad-error'
import { attempting, recovery } from './recovery'
import { stackSafeLoops } from './stack-safe-loops'

/** The functions that every class from `Bracket` up needs. */
export const CANCELLATION_PRIMITIVES: string[] = /* @__PURE__ */ MONAD_ERROR_PRIMITIVES.concat(
  'uncancellable',
  'onCancel',
)

/**
 * Builds a {@link Bracket} from the primitives of `makeMonadError`, and `uncancellable`, `onCancel` and `reportError`.
 *
 * From this typeclass up, building an effect must run nothing, a throw in a user's function must become a failure, and
 * no nesting of effects may grow the stack. `makeConcurrentEffect` lists what each primitive must do.
 *
 * An effect of your type may be able to end with neither a value nor a failure, as a `Left` or a `None` does. The
 * derived `bracketCase` releases nothing after that. So give your own, or have `onCancel` treat such an end as a
 * cancel. Only the second also runs a plain `finally` in `fx`.
 *
 * It throws a `TypeError` if a primitive is missing. {@link Primitives} says what else you may give. Check the result
 * with `bracketLaws`, from `polyfx/laws`.
 */
export function makeBracket<F>(given: Primitives<Bracket<F>, BracketPrimitive>): Bracket<F> {
  requirePrimitives('makeBracket', given, ...CANCELLATION_PRIMITIVES, 'reportError')
  const { URI, of, chain, uncancellable, unit = of(undefined), isEffect = resembles(unit) } = given
  // A bare `chain` would let a pending cancel drop a result that has already arrived.
  const maskedMap: Bracket<F>['map'] = (fa, f) =>
    badEffect('map', fa) ?? badFunction('map', f) ?? uncancellable((poll) => chain(poll(fa), (a) => of(f(a))))
  const { map = maskedMap, handleErrorWith: handle } = given
  const { badEffect, badFunction, returned } = guards({ URI, isEffect, of, map })
  // A handler may log its error, which must by then show the blocks around the handler.
  const handleErrorWith: Bracket<F>['handleErrorWith'] = (fa, f) =>
    handle(
      fa,
      typeof f === 'function' ? (error) => (addBlockFrames(error), returned('handleErrorWith', f, f(error))) : f,
    )
  const { throwError, onCancel, reportError } = given
  const core = {
    URI,
    isEffect,
    of,
    unit,
    map,
    chain,
    throwError,
    handleErrorWith,
    uncancellable,
    onCancel,
    reportError,
  }
  return derive(deriveBracket(core, given, acquisition<F>), given, (F) => bracketGenerators<F>(F, driving<F>(F)))
}

/**
 * For builders: all of `Bracket` but its blocks. It passes by the derivations for any monad, and takes that of
 * `bracketCase` as `acquiring`, so that what an interpreter does not use stays out of its bundle.
 */
export function deriveBracket<F>(
  core: Pick<Bracket<F>, BracketPrimitive | 'isEffect' | 'unit' | 'map'>,
  given: object,
  acquiring: typeof acquisition<F>,
): Omit<Bracket<F>, 'fx' | 'fxEither'> {
  const monad = { ...core, ...deriveMonad(derive(core, given, stackSafeLoops<F>), given) }
  const recovering = derive(derive(monad, given, attempting<F, unknown>), given, recovery<F, unknown>)
  return derive(derive(derive(recovering, given, errorHook<F>), given, acquiring), given, guarantees<F>)
}
