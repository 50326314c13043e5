import type { EffectContext, Runtime } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { duration, optional } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { badOptions } from '../core/checks'
import type { Plan } from '../core/machine'
import { failing, fromArray, suspend } from '../core/plans'
import { AsyncSource, notASource } from './async-source'
import { keepUntilRead } from './cursors'
import { DEFAULT_GRACE_MS } from './grace'
import { fromIterable } from './iterables'
import { usedUp } from './reuse'
import { isAsyncSource, isIterable, isOneShot } from './source-kinds'

type Report = Runtime['reportError']

/** The `reportError` of `F`, outside any run. An instance that cannot run its own effects has none. */
async function reporterOf<F>(F: Concurrent<F> | undefined): Promise<Report> {
  const { runPromise } = Object(F) as { runPromise?: (fa: Kind<F, Report>) => Promise<Report> }
  if (!F || !runPromise) return (error) => console.error(error)
  return runPromise(F.wait<Report>((waiter, { runtime }) => waiter.resume(Outcome.completed(runtime.reportError))))
}

const fromFunction = <F>(make: (context: EffectContext) => unknown, graceMs: number | undefined): Plan<F> => ({
  open: (run, out) => void new AsyncSource(run, out, make, graceMs),
})

function planFor<F>(source: unknown, graceMs: number | undefined): Plan<F> {
  if (Array.isArray(source)) return fromArray(source)
  if (typeof source === 'function') return fromFunction(source as (context: EffectContext) => unknown, graceMs)
  if (!isAsyncSource(source) && !isIterable(source)) return failing(notASource(source))
  const plan = isAsyncSource(source)
    ? fromFunction<F>(() => source, graceMs)
    : fromIterable<F>(source as Iterable<unknown>, isOneShot(source))
  if (!isOneShot(source)) return plan
  let used = false
  return suspend(() => {
    if (used) throw usedUp()
    used = true
    return plan
  })
}

/** See `Stream.from`. `F` gets the error of a source that no run comes for. */
export function sourceOf<F>(source: unknown, options?: unknown, F?: Concurrent<F>): Plan<F> {
  const bad = options === undefined ? undefined : badOptions<F>('from', options, { graceMs: optional(duration) })
  const { graceMs } = (bad ? {} : Object(options)) as { graceMs?: number }
  if (isAsyncSource(source)) {
    keepUntilRead(source, { afterMs: Math.min(graceMs ?? Infinity, DEFAULT_GRACE_MS), reporter: () => reporterOf(F) })
  }
  return bad ?? planFor(source, graceMs)
}
