import type { Kind } from '@polyfx/functor'
import { type Bracket, Outcome } from '@polyfx/monad-error'

/** Releases one thing, and is told how its use ended. */
export type Finalizer<F> = (outcome: Outcome<unknown>) => Kind<F, unknown>

/** What one use of a Resource has acquired so far, oldest first. */
export type Finalizers<F> = Finalizer<F>[]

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
  return chain(of(ending), next)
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
    const acquiring = F.onCancel(poll(F.chain(F.of(held), acquire)), releaseAll(F, held, Outcome.cancelled))
    const undo = (error: unknown): Kind<F, never> =>
      F.followedBy(releaseAll(F, held, Outcome.failed(error)), F.throwError(error))
    return F.map(F.handleErrorWith(acquiring, undo), (value) => keep(value, held))
  })
}

/** A `keep` for `acquireAll` that puts the finalizers on top of those of `owner`. */
export const handOverTo =
  <F>(F: Bracket<F>, owner: Finalizers<F>) =>
  <A>(value: A, held: Finalizers<F>): A => {
    if (held.length > 0) owner.push((outcome) => releaseAll(F, held, outcome))
    return value
  }
