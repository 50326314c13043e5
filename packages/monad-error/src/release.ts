/*
 * The release rule: a finalizer that fails after a success makes that a failure. After a failure or a cancel, its error
 * is reported, and the outcome stands. Whoever calls these functions must have masked them.
 */
import type { Kind } from '@polyfx/functor'
import { running } from '@polyfx/monad'
import type { Bracket } from './bracket'
import { Outcome } from './outcome'

/** Ties an effect to a fiber of `Resource.linked`: if that fails, the effect is cancelled and fails with its error. */
export type Link<F> = <A>(fa: Kind<F, A>) => Kind<F, A>

/** Releases one thing, and is told how its use ended. */
export interface Finalizer<F, A = unknown> {
  (outcome: Outcome<A>): Kind<F, unknown>
  /** The fibers that it would stop and that are linked. Until it is run, whoever holds it ties their work to these. */
  readonly links?: ReadonlyArray<Link<F>> | undefined
}

/** Runs one finalizer by the rule. A throw in it counts as its failure. */
export function runFinalizer<F, A>(
  F: Pick<Bracket<F>, 'of' | 'chain' | 'handleErrorWith' | 'reportError'>,
  finalizer: Finalizer<F, A>,
  outcome: Outcome<A>,
): Kind<F, unknown> {
  const releasing = F.chain(F.of(outcome), finalizer)
  return outcome._tag === 'Completed' ? releasing : F.handleErrorWith(releasing, F.reportError)
}

/**
 * Runs the finalizers that `pop` gives until it has none, as nested brackets would: a failure after a success is the
 * result, and is what the later ones are told.
 */
export function unwind<F>(F: Bracket<F>, pop: () => Finalizer<F> | undefined, ending: Outcome<unknown>): Kind<F, void> {
  const next = (outcome: Outcome<unknown>): Kind<F, void> => {
    const finalizer = pop()
    if (!finalizer) return outcome !== ending && outcome._tag === 'Failed' ? F.throwError(outcome.error) : F.unit
    return F.redeemWith(
      runFinalizer(F, finalizer, outcome),
      (error) => next(Outcome.failed(error)),
      () => next(outcome),
    )
  }
  return F.chain(F.of(ending), next)
}

/** `fa`, tied to each of `links`. */
export const tied = <F, A>(links: Finalizer<F>['links'], fa: Kind<F, A>): Kind<F, A> =>
  links ? links.reduce((inner, link) => link(inner), fa) : fa

/** The links of both, each once. */
export const joinLinks = <F>(one: Finalizer<F>['links'], other: Finalizer<F>['links']): Finalizer<F>['links'] =>
  one && other ? [...new Set([...one, ...other])] : (one ?? other)

/** `release`, as a dump may know it. `written` is the user's function that gave it. */
export const watched = <A>(F: object, release: A, outcome: Outcome<unknown>, written?: unknown): A =>
  running.watchRelease?.(F, release, outcome, written) ?? release
