import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { retry as retryEffect, type Schedule } from '@polyfx/std'
import { badFunction, badOptions, planOf, returned } from '../core/checks'
import { Stage } from '../core/parts'
import { fromArray, staged, suspend } from '../core/plans'
import type { Plan } from '../core/run'
import type { StreamRetryOptions } from '../options'
import { produce } from '../sources/produce'

/** Goes on with the plan that `fallback` makes of a failure, once `source` is closed. */
const recovering = <F>(source: Plan<F>, fallback: (error: unknown) => Plan<F>): Plan<F> => ({
  source,
  open: (run, out) => {
    const base = run.top
    const recover = (error: unknown): void =>
      run.retire(base, out, Outcome.failed(error), () => run.start(fallback(error), out))
    return new Stage(out, (item) => item, recover)
  },
})

/** See `Stream#handleErrorWith`. */
export const handleErrorWith = <F>(source: Plan<F>, f: (error: unknown) => unknown): Plan<F> =>
  badFunction('handleErrorWith', f) ??
  recovering(source, (error) => suspend(({ F }) => planOf(F, 'handleErrorWith', f(error), f)))

/** See `Stream#guaranteeCase`. */
export const guaranteeCase = <F>(source: Plan<F>, f: (outcome: Outcome<unknown>) => Kind<F, unknown>): Plan<F> =>
  badFunction('guaranteeCase', f) ?? {
    source,
    open: (run, out) => run.guard(out, (outcome) => returned(run.F, 'guaranteeCase', f, f(outcome))),
  }

/**
 * See `Stream#retry`. The `retry` of effects runs on a fiber to the side, where each attempt stands for one run of
 * the source and ends as that did. The items do not pass through that fiber.
 */
export const retry = <F>(
  source: Plan<F>,
  schedule: Schedule<unknown, unknown>,
  options: StreamRetryOptions<F>,
): Plan<F> =>
  badOptions('retry', options, 'onAttempt', 'resetOnItem') ??
  suspend(({ F }) => {
    const { onAttempt, resetOnItem = false } = options
    let failure: { readonly error: unknown } | undefined
    let reset = false
    const attempts = produce<F>('Stream.retry', (emit) => {
      const verdict = F.defer(() => (failure && !reset ? F.throwError(failure.error) : F.unit))
      // After a reset, a new schedule begins with the failure that is in hand.
      const attempt = F.defer(() => (reset ? ((reset = false), verdict) : F.followedBy(emit(undefined), verdict)))
      const rounds: Kind<F, unknown> = F.chain(retryEffect(F, attempt, schedule, { onAttempt }), () =>
        failure ? rounds : F.unit,
      )
      return rounds
    })
    const watched = resetOnItem ? staged(source, () => (item) => ((reset = true), item)) : source
    const once = recovering(watched, (error) => ((failure = { error }), fromArray([])))
    return staged(attempts, (run, out) => () => ((failure = undefined), run.start(once, out)))
  })
