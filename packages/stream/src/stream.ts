import type { EffectContext } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind, ValueOf } from '@polyfx/functor'
import type { MonadError, Outcome } from '@polyfx/monad-error'
import type { Queue, Resource, RetryOptions, Schedule } from '@polyfx/std'
import {
  from,
  fromCallback,
  fromQueue,
  fromResource,
  fromSchedule,
  lift,
  lines,
  paginate,
  range,
  unfold,
} from './constructors'
import { toAsyncIterable, toReadableStream } from './iterators'
import { monad } from './monad'
import type {
  Emitter,
  FromCallbackOptions,
  HandOverOptions,
  LinesOptions,
  MapEffectOptions,
  MergeMapOptions,
  Page,
  Source,
  StreamURI,
} from './options'

/**
 * A recipe for any number of items, which its consumer pulls one by one. Only polyfx makes one, so it may gain methods.
 * Each run begins anew. What a run opened is closed exactly once, by the rules of `bracket`, when the last item that
 * may need it has been dealt with.
 *
 * Unless a member says otherwise, it reads nothing ahead, a throw in its function is a failure, the items before a
 * failure are delivered first, and a cancel stops it wherever it is.
 */
export interface Stream<F, A> extends Kind<StreamURI<F>, A> {
  /** Changes each item. */
  map<B>(f: (a: A) => B): Stream<F, B>
  /** Keeps the items that pass. */
  filter<B extends A>(keep: (a: A) => a is B): Stream<F, B>
  filter(keep: (a: A) => boolean): Stream<F, A>
  /** Replaces each item with a stream. Each of those is closed before the next item is read. */
  chain<B>(f: (a: A) => Stream<F, B>): Stream<F, B>
  /** Ends after `count` items. All reading upstream stops at once, and what is open is told `Completed`. */
  take(count: number): Stream<F, A>
  /** Ends, as `take` does, at the first item that does not pass. That item is dropped. */
  takeWhile<B extends A>(keep: (a: A) => a is B): Stream<F, B>
  takeWhile(keep: (a: A) => boolean): Stream<F, A>
  /** Leaves out the first `count` items. */
  drop(count: number): Stream<F, A>
  /** Leaves out the items before the first that does not pass. */
  dropWhile(skip: (a: A) => boolean): Stream<F, A>
  /** Gives the running total after each item. `zero` itself is not given. */
  scan<B>(zero: B, f: (total: B, a: A) => B): Stream<F, B>
  /**
   * A map with state. `f` gives the next state and any number of items. `last` gives the final items when upstream has
   * ended, and not after a failure. Every run starts from the same `zero`, so do not change that in place.
   */
  mapAccum<S, B>(
    zero: S,
    f: (state: S, a: A) => readonly [state: S, items: Iterable<B>],
    last?: (state: S) => Iterable<B>,
  ): Stream<F, B>
  /**
   * An operator of your own, as an async generator over the items. A failure upstream is thrown in its loop, and what it
   * throws is a failure. When the stream is stopped, `signal` is aborted, a read of `items` rejects, and the generator is
   * closed as a source of `Stream.from` is. What upstream holds at its end is closed after that, and is told how the run
   * ended. What it closes on the way, as before a `concat`, does not wait for items that `f` has read ahead.
   */
  through<B>(f: (items: AsyncIterable<A>, context: EffectContext) => AsyncIterable<B>): Stream<F, B>
  /**
   * Goes on with `next`, once this stream has ended and is closed, which waits for the work on items that were read ahead.
   * After a failure, also of the close, `next` never starts.
   */
  concat<B = A>(next: Stream<F, B>): Stream<F, A | B>
  /**
   * Pairs the items, reading this side first. When either side ends or fails, both are closed. An item that is left with no
   * partner goes back to its `Queue`, unless an effect has run for it or an operator has read it ahead.
   */
  zip<B>(other: Stream<F, B>): Stream<F, [A, B]>
  /** Pairs each item with its position, from 0. */
  zipWithIndex(): Stream<F, [A, number]>
  /** Gives arrays of `size` items, and a shorter one before the end or a failure. It keeps nothing open for them. */
  grouped(size: number): Stream<F, A[]>
  /** Runs an effect for each item, and then passes the item on. */
  tap(f: (a: A) => Kind<F, unknown>): Stream<F, A>
  /**
   * Replaces each item with the result of an effect, one at a time unless `concurrency` says more. After a failure
   * nothing new starts and the work on later items is cancelled; when not `ordered`, on all others.
   */
  mapEffect<B>(f: (a: A) => Kind<F, B>, options?: MapEffectOptions<A>): Stream<F, B>
  /** Gives the items of both as they come, each side at most one ahead. A failure of either stops the other. */
  merge<B = A>(other: Stream<F, B>): Stream<F, A | B>
  /** Like `chain`, but merges up to `concurrency` inner streams. A failure of any stops them all. */
  mergeMap<B>(f: (a: A) => Stream<F, B>, options: MergeMapOptions): Stream<F, B>
  /**
   * Like `chain`, but each item cancels the last one's stream, and waits until that has stopped and downstream has
   * taken what it gave. A failure of either stops both. An inner stream may keep its item's resource open until the next
   * item, so a `concat` or a handler upstream goes on without waiting for that to close.
   */
  switchMap<B>(f: (a: A) => Stream<F, B>): Stream<F, B>
  /** Reads up to `size` items ahead. They are dropped if downstream stops, and a failure behind them is reported. */
  buffer(size: number): Stream<F, A>
  /** Like `grouped`, but a group is also ready `ms` after its first item. Reads one group ahead. */
  groupWithin(size: number, ms: number): Stream<F, A[]>
  /** Gives an item once `ms` have passed without another, or at the end or a failure. Drops the others. */
  debounce(ms: number): Stream<F, A>
  /** Delays items so that they are at least `ms` apart. None is dropped. */
  throttle(ms: number): Stream<F, A>
  /**
   * Fails with a `TimeoutError` if an item, or the end, takes over `ms` from when it is asked for. The read is
   * cancelled and waited for, and an item that arrives anyway is kept.
   */
  timeout(ms: number): Stream<F, A>
  /**
   * Ends when `trigger` does, or fails as that does. Upstream is cancelled, and an item that arrives anyway is kept.
   * Downstream is not: it finishes with what it has.
   */
  interruptWhen(trigger: Kind<F, unknown>): Stream<F, A>
  /** After a failure upstream, closes that and goes on with `f`'s stream. It sees no cancel, nor what fails downstream. */
  handleErrorWith<B = A>(f: (error: unknown) => Stream<F, B>): Stream<F, A | B>
  /** After a failure upstream, closes that and runs it again from its start, for as long as `schedule` goes on. */
  retry(schedule: Schedule<unknown, unknown>, options?: RetryOptions<F>): Stream<F, A>
  /** Runs `finalizer` once this stream, having started, ends, fails, is cancelled or is wanted no more. */
  guarantee(finalizer: Kind<F, unknown>): Stream<F, A>
  /** Like `guarantee`, and `finalizer` is told how the run ended. A failure downstream counts too. */
  guaranteeCase(finalizer: (outcome: Outcome<unknown>) => Kind<F, unknown>): Stream<F, A>
  /** Runs the stream, and gives its items. Fails and is cancelled like `drain`. */
  toArray(): Kind<F, A[]>
  /** Runs the stream, and gives the total. Every run starts from the same `zero`. Fails and is cancelled like `drain`. */
  fold<B>(zero: B, f: (total: B, a: A) => B): Kind<F, B>
  /** Runs the stream, and an effect for each item in turn. Fails and is cancelled like `drain`. */
  forEach(f: (a: A) => Kind<F, unknown>): Kind<F, void>
  /** Runs the stream for its effects, and fails as that does. However it ends, all is closed first. */
  drain(): Kind<F, void>
  /**
   * Reads the stream once, hands each function a stream of every item, and gives their results. The slowest sets the
   * pace, and one whose stream or effect ends leaves. A failure of the source reaches each after its items, and they
   * are waited for. If a function fails by itself, the others are cancelled. However it ends, what the source still has
   * open is closed last.
   */
  broadcast<Fs extends ReadonlyArray<(items: Stream<F, A>) => Kind<F, unknown>>>(
    ...fs: Fs
  ): Kind<F, { -readonly [K in keyof Fs]: ValueOf<ReturnType<Fs[K]>> }>
}

/**
 * Streams as a `MonadError`, in which `chain` goes on once for each item. `fx` can bind only a stream of at most one
 * item. An empty one ends the block as a cancel does, so its `finally` runs. The primitives give a `Stream`; for the
 * other members there is `fix`.
 */
export interface StreamMonad<F> extends MonadError<StreamURI<F>> {
  readonly of: <A>(a: A) => Stream<F, A>
  readonly throwError: (error: unknown) => Stream<F, never>
  readonly map: <A, B>(fa: Of<F, A>, f: (a: A) => B) => Stream<F, B>
  readonly chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) => Stream<F, B>
  readonly handleErrorWith: <A, B = A>(fa: Of<F, A>, f: (error: unknown) => Of<F, B>) => Stream<F, A | B>
  /** Gives the result of any other member its methods back. It changes only the type. */
  readonly fix: <A>(fa: Of<F, A>) => Stream<F, A>
}

type Of<F, A> = Kind<StreamURI<F>, A>

/** Makes streams, and hands them to other code. Nothing is read until a stream is run. */
export const Stream: {
  /**
   * Reads an iterable, an async iterable such as a Node stream, or a web stream, and closes it if it is left early.
   * A function makes its source anew for each run, and its `signal` is aborted when that run is closed, unless
   * the source is a Node stream that was read to its end. A source that can be read only once, such as a generator
   * object, fails a second run. As with `effect`, a cancel drops the answer to a read that is under way, also at a
   * `timeout` or an `interruptWhen`.
   */
  readonly from: <F, A>(
    F: Concurrent<F>,
    source: Source<A> | ((context: EffectContext) => Source<A> | PromiseLike<Source<A>>),
    options?: {
      /** How long to wait for the source to close. Then that is reported. For a Node or web stream the default is 5,000. */
      readonly graceMs?: number | undefined
    },
  ) => Stream<F, A>
  /** The whole numbers from `from` up to, but not including, `until`, which may be `Infinity`. */
  readonly range: <F>(F: Concurrent<F>, from: number, until: number) => Stream<F, number>
  /** The result of an effect as one item. It fails and is cancelled as the effect is. */
  readonly lift: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Stream<F, A>
  /** Runs `f` for each item that is asked for. It gives the item and the next state, or `undefined` to end. */
  readonly unfold: <F, S, A>(
    F: Concurrent<F>,
    seed: S,
    f: (state: S) => Kind<F, readonly [A, S] | undefined>,
  ) => Stream<F, A>
  /** The items of a paged source. A page is fetched only when an item past the last page is asked for. */
  readonly paginate: <F, S, A>(F: Concurrent<F>, first: S, f: (cursor: S) => Kind<F, Page<A, S>>) => Stream<F, A>
  /**
   * One item, which is held until downstream has done with it. Its release is told how that ended. If a
   * `Resource.linked` in it fails meanwhile, the work downstream is cancelled, and this stream fails with that error.
   */
  readonly fromResource: <F, A>(F: Concurrent<F>, resource: Resource<F, A>) => Stream<F, A>
  /** Takes an item whenever one is asked for, so the rest stay in the queue. Ends when that is shut down and empty. */
  readonly fromQueue: <F, A>(F: Concurrent<F>, queue: Pick<Queue<F, A>, 'take'>) => Stream<F, A>
  /**
   * For emitters and sockets, which cannot be held back. `subscribe` is called for each run, and returns the function that
   * unsubscribes, which may give a Promise or an effect. That is called once, at the close, however the run ends.
   */
  readonly fromCallback: <F, A>(
    F: Concurrent<F>,
    subscribe: (emitter: Emitter<A>) => (() => unknown) | void,
    options: FromCallbackOptions,
  ) => Stream<F, A>
  /** Gives the schedule's output after each of its delays. Downstream's work on an item counts as the attempt. */
  readonly fromSchedule: <F, A>(F: Concurrent<F>, schedule: Schedule<unknown, A>) => Stream<F, A>
  /**
   * Cuts text or bytes into lines at LF, CRLF or CR, and drops a byte-order mark. Bytes are UTF-8, or UTF-16 with a
   * mark. Fails with a `LineError` at invalid bytes, and as soon as a line is past `maxLength`. A line that was cut
   * short by `interruptWhen`, a handled failure, a `retry` or `switchMap` is dropped.
   */
  readonly lines: <F>(chunks: Stream<F, string | Uint8Array>, options?: LinesOptions) => Stream<F, string>
  /**
   * For `for await`. Each loop is a run of its own, and a failure is thrown in it. Leaving the loop closes the run as
   * `take` does, and waits for that. Called in an effect, it keeps that effect's context. Else a run has its loop's.
   */
  readonly toAsyncIterable: <F, A>(
    F: ConcurrentEffect<F>,
    stream: Stream<F, A>,
    options?: HandOverOptions,
  ) => AsyncIterable<A>
  /**
   * One run as a web stream, in the context of this call. It reads only when it is read. A failure errors it, and `cancel`
   * waits for the close.
   */
  readonly toReadableStream: <F, A>(
    F: ConcurrentEffect<F>,
    stream: Stream<F, A>,
    options?: HandOverOptions,
  ) => ReadableStream<A>
  /** The `MonadError` instance of the streams of `F`. */
  readonly monad: <F>(F: Concurrent<F>) => StreamMonad<F>
} = {
  from,
  range,
  lift,
  unfold,
  paginate,
  fromResource,
  fromQueue,
  fromCallback,
  fromSchedule,
  lines,
  toAsyncIterable,
  toReadableStream,
  // Every effect of that instance is a StreamImpl, which is what the narrower types say.
  monad: <F>(F: Concurrent<F>) => monad(F) as MonadError<StreamURI<F>> as StreamMonad<F>,
}
