import { describe, type Kind } from '@polyfx/functor'
import { type Bracket, Outcome } from '@polyfx/monad-error'

/** Releases one thing, and is told how its use ended. */
export type Finalizer<F> = (outcome: Outcome<unknown>) => Kind<F, unknown>

/** Ties an effect to a fiber of `Resource.linked`: if that fails, the effect is cancelled and fails with its error. */
export type Link<F> = <A>(fa: Kind<F, A>) => Kind<F, A>

/** What one use of a Resource has acquired so far, oldest first, and the links among that. */
export type Finalizers<F> = Finalizer<F>[] & { links?: ReadonlyArray<Link<F>> | undefined }

/** Gives `held` those of `links` that it lacks. */
export function addLinks<F>(held: Finalizers<F>, links: Finalizers<F>['links']): void {
  if (links) held.links = [...new Set([...(held.links ?? []), ...links])]
}

/** `fa`, tied to every link that `held` has now. */
export const tied = <F, A>({ links }: Finalizers<F>, fa: Kind<F, A>): Kind<F, A> =>
  links ? links.reduce((inner, link) => link(inner), fa) : fa

/**
 * Runs and removes the finalizers, newest first, as nested brackets would: a failure after a success is the result,
 * and is what the older ones are told; any other failure is reported. The caller must have masked it.
 */
export function releaseAll<F>(F: Bracket<F>, held: Finalizers<F>, ending: Outcome<unknown>): Kind<F, void> {
  const { of, unit, chain, redeemWith, throwError, reportError } = F
  const next = (outcome: Outcome<unknown>): Kind<F, void> => {
    const finalizer = held.pop()
    if (!finalizer) return outcome !== ending && outcome._tag === 'Failed' ? throwError(outcome.error) : unit
    const goOn = (): Kind<F, void> => next(outcome)
    return redeemWith(
      chain(of(outcome), finalizer),
      (error) => (outcome._tag === 'Completed' ? next(Outcome.failed(error)) : chain(reportError(error), goOn)),
      goOn,
    )
  }
  // A finalizer that exits early, as with the `Left` of an EitherT, leaves the older ones to this.
  const leftovers = (end: Outcome<unknown>): Kind<F, void> =>
    held.length > 0 ? releaseAll(F, held, ending._tag === 'Completed' ? end : ending) : unit
  return chain(of(ending), (outcome) => (held.length > 1 ? F.guaranteeCase(next(outcome), leftovers) : next(outcome)))
}

/** `releaseAll`, for an outcome that a user gave. If it is none, all is released as after a failure, and this fails. */
export function releaseAs<F>(
  where: string,
  F: Bracket<F>,
  held: Finalizers<F>,
  given: Outcome<unknown>,
): Kind<F, void> {
  if (['Completed', 'Failed', 'Cancelled'].includes(given?._tag)) return releaseAll(F, held, given)
  const error = new TypeError(
    `${where}: expected an Outcome, such as Outcome.failed(error), but got ${describe(given)}`,
  )
  return F.followedBy(releaseAll(F, held, Outcome.failed(error)), F.throwError(error))
}

/**
 * Acquires all or nothing. If `acquire` fails or is cancelled, what it had got is released at once. Otherwise `keep`
 * takes over the finalizers, and no cancel can come between the two.
 */
export function acquireAll<F, A, B>(
  F: Bracket<F>,
  acquire: (held: Finalizers<F>) => Kind<F, A>,
  keep: (value: A, held: Finalizers<F>) => B,
): Kind<F, B> {
  return F.uncancellable((poll) => {
    const held: Finalizers<F> = []
    // Only `guaranteeCase` hears of an early exit that no handler sees, such as the `Left` of an EitherT.
    const acquiring = F.guaranteeCase(poll(F.chain(F.of(held), acquire)), (end) =>
      end._tag === 'Completed' ? F.unit : releaseAll(F, held, end),
    )
    return F.map(acquiring, (value) => keep(value, held))
  })
}

/** A `keep` for `acquireAll` that puts the finalizers and links on top of those of `owner`. */
export const handOverTo =
  <F>(F: Bracket<F>, owner: Finalizers<F>) =>
  <A>(value: A, held: Finalizers<F>): A => {
    if (held.length > 0) owner.push((outcome) => releaseAll(F, held, outcome))
    addLinks(owner, held.links)
    return value
  }
