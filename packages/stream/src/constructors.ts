import type { Concurrent } from '@polyfx/concurrent'
import { type Kind, requireInstance } from '@polyfx/functor'
import { twoCopies, uriOf } from '@polyfx/kernel'
import type { Queue, Resource, Schedule } from '@polyfx/std'
import type { BaseStream } from './core/base-stream'
import { badEffect, expected, isAnyStream, planOf } from './core/checks'
import type { Plan } from './core/machine'
import * as plans from './core/plans'
import type { Emitter, FromCallbackOptions, LinesOptions, Page } from './options'
import * as callback from './sources/callback'
import * as effects from './sources/effects'
import { sourceOf } from './sources/from'
import * as iterables from './sources/iterables'
import { StreamImpl } from './stream-impl'
import { splitLines } from './text/lines'

/** Gives a maker of plans its check of `F`, and its result the methods of a stream. */
function made<F>(where: string, F: Concurrent<F>, plan: () => Plan<F>): StreamImpl<F> {
  requireInstance(where, F, 'Concurrent')
  return new StreamImpl(F, plan())
}

/** The failure for a `value` whose `member` should be an effect of `F`. */
function lacking<F>(F: Concurrent<F>, where: string, wanted: string, value: unknown, member: unknown): Plan<F> {
  const advice = uriOf(member) === F.URI ? `. ${twoCopies(member, F.unit)}` : ''
  return plans.failing(expected(where, `${wanted} of ${String(F.URI)}`, value, advice))
}

/** See `Stream.from`. */
export const from = <F>(F: Concurrent<F>, source: unknown, options?: unknown, list?: unknown): StreamImpl<F> =>
  // As the callback of an array's `map`, it is handed an index and the array.
  made('Stream.from', F, () => sourceOf(source, list === undefined ? options : undefined, F))

/** See `Stream.range`. */
export const range = <F>(F: Concurrent<F>, start: number, until: number): StreamImpl<F> =>
  made('Stream.range', F, () => iterables.range(start, until))

/** See `Stream.lift`. */
export const lift = <F>(F: Concurrent<F>, fa: Kind<F, unknown>): StreamImpl<F> =>
  made('Stream.lift', F, () => badEffect(F, 'lift', fa) ?? plans.lift(fa))

/** See `Stream.unfold`. */
export const unfold = <F, S>(
  F: Concurrent<F>,
  seed: S,
  f: (state: S) => Kind<F, readonly [unknown, S] | undefined>,
): StreamImpl<F> => made('Stream.unfold', F, () => effects.unfold(seed, f))

/** See `Stream.paginate`. */
export const paginate = <F, S>(
  F: Concurrent<F>,
  first: S,
  f: (cursor: S) => Kind<F, Page<unknown, S>>,
): StreamImpl<F> => made('Stream.paginate', F, () => effects.paginate(first, f))

/** See `Stream.fromResource`. */
export const fromResource = <F>(F: Concurrent<F>, resource: Resource<F, unknown>): StreamImpl<F> =>
  made('Stream.fromResource', F, () =>
    F.isEffect(resource?.allocate)
      ? effects.fromResource(resource)
      : lacking(F, 'fromResource', 'a Resource', resource, resource?.allocate),
  )

/** See `Stream.fromQueue`. */
export const fromQueue = <F>(F: Concurrent<F>, queue: Pick<Queue<F, unknown>, 'take'>): StreamImpl<F> =>
  made('Stream.fromQueue', F, () =>
    F.isEffect(queue?.take) ? effects.fromQueue(queue) : lacking(F, 'fromQueue', 'a Queue', queue, queue?.take),
  )

/** See `Stream.fromCallback`. */
export const fromCallback = <F>(
  F: Concurrent<F>,
  subscribe: (emitter: Emitter<unknown>) => unknown,
  options: FromCallbackOptions,
): StreamImpl<F> => made('Stream.fromCallback', F, () => callback.fromCallback(subscribe, options))

/** See `Stream.fromSchedule`. */
export const fromSchedule = <F>(F: Concurrent<F>, schedule: Schedule<unknown, unknown>): StreamImpl<F> =>
  made('Stream.fromSchedule', F, () => effects.fromSchedule(schedule))

/** See `Stream.lines`. */
export const lines = <F>(chunks: unknown, options?: LinesOptions): StreamImpl<F> => {
  if (!isAnyStream(chunks)) throw expected('lines', 'a Stream of text or bytes', chunks)
  const { F } = chunks as BaseStream<F>
  return new StreamImpl(F, splitLines(planOf(F, 'lines', chunks), options))
}
