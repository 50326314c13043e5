import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { retry as retryEffect, type RetryOptions, type Schedule } from '@polyfx/std'
import { badFunction, planOf, returned } from '../core/checks'
import type { Machine, Plan } from '../core/machine'
import { Cut, type Frame, Role, Stage, tellCut } from '../core/parts'
import { fromArray, staged, suspend } from '../core/plans'
import { produce } from '../sources/produce'

/**
 * Goes on with the plan that `fallback` makes of a failure, once `source` is closed. Downstream is told of the `cut`. If
 * the stream is closed before that, the failure is reported.
 */
const recovering = <F>(source: Plan<F>, fallback: (error: unknown) => Plan<F>, cut: Cut): Plan<F> => ({
  source,
  open: (run, out) => {
    const base = run.top
    const recover = (error: unknown): void => {
      tellCut(out, cut)
      run.retire(base, out, Outcome.failed(error), () => {
        run.markBarrier(pushFallback(run, out, error, fallback))
      })
    }
    return new Stage(out, (item) => item, Role.Map, { recover, barrier: { base } })
  },
})

/** Pushes the frame that starts a handler's plan, or else reports its failure. */
export function pushFallback<F>(
  run: Machine<F>,
  out: Stage,
  error: unknown,
  fallback: (error: unknown) => Plan<F>,
): Frame<F> {
  const isPassedOn = (outcome: Outcome<unknown>): boolean => outcome._tag === 'Failed' && outcome.error === error
  return run.push(
    out,
    () => (run.pop(), run.start(fallback(error), out)),
    (outcome) => (isPassedOn(outcome) ? run.F.unit : run.F.reportError(error)),
  )
}

/** See `Stream#handleErrorWith`. */
export const handleErrorWith = <F>(F: Concurrent<F>, source: Plan<F>, f: (error: unknown) => unknown): Plan<F> =>
  badFunction('handleErrorWith', f) ??
  recovering(source, (error) => planOf(F, 'handleErrorWith', f(error), f), Cut.Short)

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
export const retry = <F>(source: Plan<F>, schedule: Schedule<unknown, unknown>, options?: RetryOptions<F>): Plan<F> =>
  suspend(({ F }) => {
    let verdict: Kind<F, unknown> = F.unit
    const attempts = produce<F>('Stream.retry', (emit) => {
      const attempt = F.chain(emit(undefined), () => verdict)
      return retryEffect(F, attempt, schedule, options)
    })
    const once = recovering(source, (error) => ((verdict = F.throwError(error)), fromArray([])), Cut.Restart)
    return staged(attempts, (run, out) => () => ((verdict = F.unit), run.start(once, out)))
  })
