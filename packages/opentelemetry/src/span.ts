import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { startSpan } from './active-span'
import { spanError, type SpanOptions } from './options'

/**
 * Runs `fa` in a new OpenTelemetry span, which ends after the finalizers of `fa`.
 *
 * It is the parent of every span that is made inside, also by instrumented Promise code such as `fetch`, where
 * `trace.getActiveSpan()` returns it. That needs `@opentelemetry/api` 1, and an SDK with a context manager, as below or
 * from `NodeTracerProvider`'s `register()`.
 *
 * - A failure or a raise passes through, and gives the span the status `ERROR`, an `exception` event and `error.type`.
 *   That is the error's `_tag`, its name or class, or else its `code`, such as `ENOENT`. One that you have set stays.
 *   The event's stack trace has the causes too.
 * - A cancel is no error: it sets the attribute `polyfx.cancelled`.
 * - Nothing else changes. An outer `poll` works inside, and a result that arrives in spite of a cancel is kept. If the
 *   tracer throws, that goes to `reportError`, and `fa` runs as it would have.
 * - An SDK that sends spans in batches loses the last ones at exit. Under `runMain`, begin the main block, outside any
 *   span, with `yield* $.guarantee(IO.effect(() => provider.shutdown()))`.
 *
 * It throws a `TypeError` if `F` is no {@link Async}. Any other bad argument fails the run.
 *
 * @example
 * ```ts
 * import { context, trace } from '@opentelemetry/api'
 * import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
 * import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
 * import { IO } from 'polyfx/io'
 * import { span } from 'polyfx/opentelemetry'
 *
 * const exporter = new InMemorySpanExporter()
 * const spanProcessors = [new SimpleSpanProcessor(exporter)]
 * trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors }))
 * context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
 *
 * const mirror = (name: string, ms: number) => span(IO, name, IO.sleep(ms), { attributes: { ms } })
 *
 * await IO.runPromise(span(IO, 'download', IO.race(mirror('near', 1), mirror('far', 60_000))))
 *
 * for (const { name, attributes } of exporter.getFinishedSpans()) console.log(name, attributes)
 * // => near { ms: 1 }
 * // => far { ms: 60000, 'polyfx.cancelled': true }
 * // => download {}
 * ```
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
