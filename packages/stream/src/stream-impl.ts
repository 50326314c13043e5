import type { EffectContext } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { uriOver } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import type { RetryOptions, Schedule } from '@polyfx/std'
import { BaseStream } from './core/base-stream'
import { badEffect, isStream, planOf } from './core/checks'
import type { Plan } from './core/machine'
import { broadcast } from './operators/broadcast'
import { guaranteeCase, handleErrorWith, retry } from './operators/failure'
import { grouped, groupWithin } from './operators/groups'
import { interruptWhen, timeout } from './operators/interruption'
import { filter, map, mapInTurn, scan, tap, zipWithIndex } from './operators/items'
import { merge, mergeMap, switchMap } from './operators/merging'
import { buffer, debounce, throttle } from './operators/pacing'
import { mapEffect } from './operators/parallel'
import { chain, concat, zip } from './operators/sequence'
import { drop, dropWhile, take, takeWhile } from './operators/slices'
import { mapAccum } from './operators/stateful'
import { through } from './operators/through'
import type { MapEffectOptions, MergeMapOptions, StreamURI } from './options'
import { drain, fold, toArray } from './terminals'

/** The run-time URI of the streams of `F`. */
export const streamURI = <F>(F: Concurrent<F>): StreamURI<F> => uriOver('Stream', F.URI) as StreamURI<F>

type Of<A, B = unknown> = (item: A) => B

/** The one implementation of `Stream`. A plan knows nothing of its items' type, so here that is `never`. */
export class StreamImpl<F> extends BaseStream<F> {
  declare readonly _A: never

  get _URI(): StreamURI<F> {
    return streamURI(this.F)
  }

  map(f: Of<never>): StreamImpl<F> {
    return this.to(map(this.plan, f))
  }
  filter(keep: Of<never, boolean>): StreamImpl<F> {
    return this.to(filter(this.plan, keep))
  }
  chain(f: Of<never>): StreamImpl<F> {
    return this.to(chain(this.plan, f))
  }
  take(count: number): StreamImpl<F> {
    return this.to(take(this.plan, count))
  }
  takeWhile(keep: Of<never, boolean>): StreamImpl<F> {
    return this.to(takeWhile(this.plan, keep))
  }
  drop(count: number): StreamImpl<F> {
    return this.to(drop(this.plan, count))
  }
  dropWhile(skip: Of<never, boolean>): StreamImpl<F> {
    return this.to(dropWhile(this.plan, skip))
  }
  scan<B>(zero: B, f: (total: B, item: never) => B): StreamImpl<F> {
    return this.to(scan(this.plan, zero, f))
  }
  mapAccum<S>(
    zero: S,
    f: (state: S, item: never) => readonly [S, Iterable<unknown>],
    last?: Of<S, Iterable<unknown>>,
  ): StreamImpl<F> {
    return this.to(mapAccum(this.plan, zero, f, last))
  }
  through(f: (items: AsyncIterable<never>, context: EffectContext) => unknown): StreamImpl<F> {
    return this.to(through(this.plan, f))
  }
  concat(next: unknown): StreamImpl<F> {
    return this.join('concat', next, concat)
  }
  zip(other: unknown): StreamImpl<F> {
    return this.join('zip', other, zip)
  }
  zipWithIndex(): StreamImpl<F> {
    return this.to(zipWithIndex(this.plan))
  }
  grouped(size: number): StreamImpl<F> {
    return this.to(grouped(this.plan, size))
  }
  tap(f: Of<never, Kind<F, unknown>>): StreamImpl<F> {
    return this.to(tap(this.plan, f))
  }
  mapEffect(f: Of<never, Kind<F, unknown>>, options?: MapEffectOptions<never>): StreamImpl<F> {
    return this.to(mapEffect(this.plan, f, options))
  }
  merge(other: unknown): StreamImpl<F> {
    return this.join('merge', other, (left, right) => merge([left, right]))
  }
  mergeMap(f: Of<never>, options: MergeMapOptions): StreamImpl<F> {
    return this.to(mergeMap(this.plan, f, options))
  }
  switchMap(f: Of<never>): StreamImpl<F> {
    return this.to(switchMap(this.plan, f))
  }
  buffer(size: number): StreamImpl<F> {
    return this.to(buffer(this.plan, size))
  }
  groupWithin(size: number, ms: number): StreamImpl<F> {
    return this.to(groupWithin(this.plan, size, ms))
  }
  debounce(ms: number): StreamImpl<F> {
    return this.to(debounce(this.plan, ms))
  }
  throttle(ms: number): StreamImpl<F> {
    return this.to(throttle(this.plan, ms))
  }
  timeout(ms: number): StreamImpl<F> {
    return this.to(timeout(this.plan, ms))
  }
  interruptWhen(trigger: Kind<F, unknown>): StreamImpl<F> {
    return this.to(badEffect(this.F, 'interruptWhen', trigger) ?? interruptWhen(this.plan, trigger))
  }
  handleErrorWith(f: Of<unknown>): StreamImpl<F> {
    return this.to(handleErrorWith(this.F, this.plan, f))
  }
  retry(schedule: Schedule<unknown, unknown>, options?: RetryOptions<F>): StreamImpl<F> {
    return this.to(retry(this.plan, schedule, options))
  }
  guarantee(finalizer: Kind<F, unknown>): StreamImpl<F> {
    return this.to(badEffect(this.F, 'guarantee', finalizer) ?? guaranteeCase(this.plan, () => finalizer))
  }
  guaranteeCase(finalizer: Of<Outcome<unknown>, Kind<F, unknown>>): StreamImpl<F> {
    return this.to(guaranteeCase(this.plan, finalizer))
  }
  toArray(): Kind<F, never[]> {
    return toArray(this.F, this.plan)
  }
  fold<B>(zero: B, f: (total: B, item: never) => B): Kind<F, B> {
    return fold(this.F, this.plan, zero, f)
  }
  forEach(f: Of<never, Kind<F, unknown>>): Kind<F, void> {
    return drain(this.F, mapInTurn('forEach', this.plan, f))
  }
  drain(): Kind<F, void> {
    return drain(this.F, this.plan)
  }
  broadcast(...fs: ReadonlyArray<Of<never, Kind<F, unknown>>>): Kind<F, never> {
    const results = broadcast(this.plan, fs, (plan) => this.to(plan))
    return fold(this.F, results, undefined as never, (_, all) => all)
  }

  private to(plan: Plan<F>): StreamImpl<F> {
    return new StreamImpl(this.F, plan)
  }

  /** If `other` is no stream, the result fails before it gives anything. */
  private join(where: string, other: unknown, both: (left: Plan<F>, right: Plan<F>) => Plan<F>): StreamImpl<F> {
    const right = planOf(this.F, where, other)
    return this.to(isStream(this.F, other) ? both(this.plan, right) : right)
  }
}
