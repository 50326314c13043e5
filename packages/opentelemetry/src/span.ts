import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { startSpan } from './active-span'
import { spanError, type SpanOptions } from './options'

/**
 * Runs `fa` in a new span, which is the parent of the spans made inside it, and ends after `fa`'s finalizers. A
 * failure is recorded with its causes, the status `ERROR`, and as `error.type`, unless you have set that, its `_tag`,
 * name, class or `code`. A cancel is no error: it sets the attribute `polyfx.cancelled`. Both
 * pass through. If the tracer throws, that is reported, and `fa` runs and ends as it would have.
 */
export function span<F, A>(F: Async<F>, name: string, fa: Kind<F, A>, options: SpanOptions = {}): Kind<F, A> {
  requireInstance('span', F, 'Async')
  const error = spanError('span', name, options)
  const misuse = error ? F.throwError(error) : guardsOf(F).badEffect('span', fa)
  if (misuse) return misuse
  const start = startSpan(F, name, options)
  return F.uncancellable((poll) =>
    F.chain(start, ({ around, end }) =>
      F.redeemWith(
        F.onCancel(around(poll(fa)), end(Outcome.cancelled)),
        (error) => F.followedBy(end(Outcome.failed(error)), F.throwError(error)),
        (value) => F.as(end(Outcome.completed(value)), value),
      ),
    ),
  )
}
