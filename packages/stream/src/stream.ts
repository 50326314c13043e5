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
 * A series of items that are read one at a time, such as the pages of an API, the lines of a file or the jobs on a
 * queue.
 *
 * Nothing is read until you make an effect of it, with `toArray`, `fold`, `forEach` or `drain`, and run that. Each run
 * starts from the beginning. _Upstream_ is the part of a stream before an operator, and _downstream_ the part after it.
 * Unless a member says otherwise:
 *
 * - An item is read only when downstream asks for it, so no function is called for one that a later `take` leaves out.
 * - What a run opened is closed once, as soon as it is not needed, and before the effect ends, however that ends.
 * - The items before a failure are delivered, and then the failure. A throw in one of your functions is a failure.
 * - A cancel stops all reading at once, and drops the items that have been read but not yet used. To stop without
 *   losing any, see {@link Stream.interruptWhen}.
 * - A failure that cannot be the result is _reported_: it goes to the interpreter's `reportError`. That happens to a
 *   second failure, to one that was read ahead and never asked for, and to one that a cancel kept from its handler.
 * - A bad argument fails the run with a `TypeError` or a `RangeError`. Only an `F` that is no instance of the right
 *   typeclass, and a first argument of `Stream.lines` that is no stream, throw at once.
 * - All its work, also what runs concurrently, sees the `Local`s and the other context of the effect that runs it.
 *
 * Recursion through `concat`, `chain` or `handleErrorWith` does not grow the stack, and as the last step it runs in
 * constant memory. Do not implement this interface yourself, as it may gain methods.
 *
 * The items of an array, a page or a chunk of text pass through a plain loop, which is cheap. `mapEffect` with
 * `concurrency`, `mergeMap` and `switchMap` cost more, as they start a fiber for each item. `timeout` and
 * `interruptWhen` start one for each effect that they wait for.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Stream } from 'polyfx/stream'
 *
 * const lookUp = (id: number) => IO.as(IO.sleep(1), `user ${id}`)
 *
 * const batches = Stream.range(IO, 1, Infinity).mapEffect(lookUp).take(3).grouped(2)
 *
 * await IO.runPromise(batches.forEach((batch) => IO.later(() => console.log(batch))))
 * // => [ 'user 1', 'user 2' ]
 * // => [ 'user 3' ]
 * ```
 */
export interface Stream<F, A> extends Kind<StreamURI<F>, A> {
  /** Replaces each item with the result of `f`. */
  map<B>(f: (a: A) => B): Stream<F, B>
  /** Keeps the items for which `keep` returns `true`. */
  filter<B extends A>(keep: (a: A) => a is B): Stream<F, B>
  filter(keep: (a: A) => boolean): Stream<F, A>
  /**
   * Replaces each item with the items of the stream that `f` returns, as `flatMap` does on an array.
   *
   * Each of those streams is read to its end, and closed, before the next item is read.
   */
  chain<B>(f: (a: A) => Stream<F, B>): Stream<F, B>
  /**
   * Ends after `count` items.
   *
   * All reading upstream stops at once, and items that were read ahead are dropped. What is open is closed, and its
   * release is told `Completed`.
   */
  take(count: number): Stream<F, A>
  /** Ends, as `take` does, at the first item for which `keep` returns `false`. That item is dropped. */
  takeWhile<B extends A>(keep: (a: A) => a is B): Stream<F, B>
  takeWhile(keep: (a: A) => boolean): Stream<F, A>
  /** Leaves out the first `count` items. */
  drop(count: number): Stream<F, A>
  /** Leaves out items until `skip` first returns `false`, and emits all from there on. */
  dropWhile(skip: (a: A) => boolean): Stream<F, A>
  /** Emits the running total after each item. `zero` itself is not emitted. */
  scan<B>(zero: B, f: (total: B, a: A) => B): Stream<F, B>
  /**
   * Replaces each item with any number of items, and carries a state from one to the next.
   *
   * `f` returns `[nextState, items]`. `last` returns the final items when upstream has ended, and is not called after a
   * failure. Every run starts from the same `zero`, so do not change that in place.
   */
  mapAccum<S, B>(
    zero: S,
    f: (state: S, a: A) => readonly [state: S, items: Iterable<B>],
    last?: (state: S) => Iterable<B>,
  ): Stream<F, B>
  /**
   * Applies an operator of your own, written as an async generator that loops over the items.
   *
   * A failure upstream is thrown in its loop, and what it throws is a failure. When the stream is cancelled or ended
   * early, `signal` is aborted, a read of `items` rejects, and the generator is closed as a source of
   * {@link Stream.from} is. So pass `signal` to anything else that it awaits.
   *
   * - `f` may also return a Node stream: `through((bytes) => pipeline(bytes, createGunzip(), () => {}))`.
   * - What upstream has open at its end stays open until downstream is done, and is told how the run ended. But what
   *   upstream closes on the way, as before a `concat`, does not wait for the items that `f` still holds. Put the
   *   `concat` after the `through`.
   * - It costs a few Promises for each item, so prefer `mapAccum` where that will do.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * async function* changes<A>(items: AsyncIterable<A>) {
   *   let last: A | undefined
   *   for await (const item of items) if (item !== last) yield (last = item)
   * }
   *
   * const readings = Stream.from(IO, [1, 1, 2, 2, 1])
   * console.log(await IO.runPromise(readings.through(changes).toArray())) // => [ 1, 2, 1 ]
   * ```
   */
  through<B>(f: (items: AsyncIterable<A>, context: EffectContext) => AsyncIterable<B>): Stream<F, B>
  /**
   * Emits the items of this stream, and then those of `next`.
   *
   * `next` starts only when this stream is closed, and never after a failure, also a failure of the close. A resource
   * is closed only when downstream has finished with its items, even those that were read ahead. So in
   * `transaction.concat(markDone).buffer(8)`, nothing is marked unless the commit succeeds. `handleErrorWith` and
   * `retry` wait in the same way. To let the two streams overlap, use `merge`.
   */
  concat<B = A>(next: Stream<F, B>): Stream<F, A | B>
  /**
   * Pairs each item with the item of `other` at the same position, until either side ends.
   *
   * When either side ends or fails, both are closed. This side is read first, so it can be left with an item that has
   * no partner. That item is dropped, unless it came straight from a `Queue`: then it goes back there. It does not go
   * back if an effect has run for it, or an operator has read it ahead.
   */
  zip<B>(other: Stream<F, B>): Stream<F, [A, B]>
  /** Pairs each item with its position, from 0. */
  zipWithIndex(): Stream<F, [A, number]>
  /**
   * Emits the items in arrays of `size`, with a shorter one before the end or a failure.
   *
   * It keeps no resource open for the items that it holds. If they need one, see {@link Stream.fromResource}.
   */
  grouped(size: number): Stream<F, A[]>
  /** Runs an effect for each item, and then passes the item on. */
  tap(f: (a: A) => Kind<F, unknown>): Stream<F, A>
  /**
   * Runs an effect for each item, and emits its result.
   *
   * It works on one item at a time, unless `concurrency` allows more. It then reads that many items ahead, and by
   * default keeps their order. After a failure it starts nothing new, cancels the work on later items, and delivers the
   * earlier ones. With `ordered: false`, a failure cancels all the others.
   *
   * To go on after a bad item, catch inside the effect: `mapEffect((a) => F.attempt(work(a)))`. For a typed error, use
   * a `raise` in the effect, and put `withRaise` around the effect that runs the stream.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const download = (name: string) => IO.as(IO.sleep(name === 'a' ? 20 : 1), `${name}.zip`)
   *
   * // Two at a time. The slow first one still comes first.
   * const files = Stream.from(IO, ['a', 'b', 'c']).mapEffect(download, { concurrency: 2 })
   *
   * console.log(await IO.runPromise(files.toArray())) // => [ 'a.zip', 'b.zip', 'c.zip' ]
   * ```
   */
  mapEffect<B>(f: (a: A) => Kind<F, B>, options?: MapEffectOptions<A>): Stream<F, B>
  /**
   * Reads both streams at once, and emits their items as they come.
   *
   * It ends when both have ended, and a failure of either cancels the other. Each side is read at most one item ahead.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const mirror = (name: string, ms: number) => Stream.lift(IO, IO.as(IO.sleep(ms), `reply from ${name}`))
   *
   * const replies = mirror('far', 60_000).merge(mirror('near', 10))
   *
   * // `take` cancels the wait for the other one.
   * console.log(await IO.runPromise(replies.take(1).toArray())) // => [ 'reply from near' ]
   * ```
   */
  merge<B = A>(other: Stream<F, B>): Stream<F, A | B>
  /**
   * Runs the stream that `f` returns for each item, up to `concurrency` at once, and emits their items as they come.
   *
   * A failure of any cancels all the others. Each is read at most one item ahead.
   */
  mergeMap<B>(f: (a: A) => Stream<F, B>, options: MergeMapOptions): Stream<F, B>
  /**
   * Runs the stream that `f` returns for the latest item, and cancels the one before, as a search box needs.
   *
   * The new stream starts once the old one has stopped, and downstream has taken what that emitted. Upstream is read
   * without a pause, except during that wait. A failure of upstream or of the inner stream cancels the other.
   *
   * An inner stream may keep its item's resource open until the next item comes. So a `concat`, `handleErrorWith` or
   * `retry` upstream goes on without waiting for that resource to close.
   */
  switchMap<B>(f: (a: A) => Stream<F, B>): Stream<F, B>
  /**
   * Reads up to `size` items ahead, so that upstream works while downstream does.
   *
   * If downstream stops, those items are dropped, and a failure that came after them is reported.
   */
  buffer(size: number): Stream<F, A>
  /**
   * Emits the items in arrays, each as soon as it has `size` items or `ms` have passed since its first.
   *
   * No array is empty, and what is left is emitted before the end or a failure. It reads one group ahead. Like
   * `grouped`, it keeps no resource open for its items.
   *
   * @example
   * ```ts
   * import { IO, makeIO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   * import { runVirtual } from 'polyfx/testkit'
   *
   * // Three events come at once, and the fourth a minute later.
   * const events = Stream.from(IO, ['a', 'b', 'c']).concat(Stream.lift(IO, IO.as(IO.sleep(60_000), 'd')))
   *
   * const batches = events.groupWithin(2, 1000).toArray()
   *
   * console.log(await runVirtual(makeIO, () => batches)) // => [ [ 'a', 'b' ], [ 'c' ], [ 'd' ] ]
   * ```
   */
  groupWithin(size: number, ms: number): Stream<F, A[]>
  /**
   * Emits an item once `ms` have passed without another, and drops the items that came before it.
   *
   * The latest item is also emitted at the end, or before a failure. It reads without waiting for downstream, but
   * pauses when it holds two items: one that is ready, and the latest. It keeps no resource open for them.
   */
  debounce(ms: number): Stream<F, A>
  /**
   * Delays items so that they are at least `ms` apart.
   *
   * It skips none, and reads none ahead. But it reads an item first and then waits, so a cancel during that wait drops
   * the item.
   */
  throttle(ms: number): Stream<F, A>
  /**
   * Fails with a `TimeoutError` if the next item, or the end, takes over `ms` from when it is asked for.
   *
   * The read is cancelled and waited for, and an item that arrives anyway is kept. The time that downstream spends on
   * an item does not count. To limit the whole run, put `F.timeout` around its effect.
   */
  timeout(ms: number): Stream<F, A>
  /**
   * Ends the stream when the effect `trigger` ends, or fails it if `trigger` fails.
   *
   * Upstream is cancelled, and an item that arrives anyway is kept. Downstream is not cancelled: it finishes with the
   * items that it has.
   *
   * So to shut down without losing items, put it right after the source, before any operator that reads ahead. An item
   * is then either still in its queue, or goes all the way. `Stream.fromCallback` holds items itself, so end that with
   * its `end` instead.
   *
   * @example
   * ```ts
   * import { IO, type URI } from 'polyfx/io'
   * import { Deferred, Queue } from 'polyfx/std'
   * import { Stream } from 'polyfx/stream'
   *
   * const program = IO.fx(function* ($) {
   *   const jobs = yield* $(Queue.unbounded<URI, string>(IO))
   *   const shutdown = yield* $(Deferred.make<URI, void>(IO))
   *   yield* $(IO.traverse(['a', 'b', 'c'], jobs.offer))
   *
   *   const work = (job: string) => IO.when(job === 'c', shutdown.complete(undefined))
   *   const batches = Stream.fromQueue(IO, jobs).interruptWhen(shutdown.get).tap(work).grouped(2)
   *   return yield* $(batches.toArray()) // A cancel would have lost the half-filled batch.
   * })
   *
   * console.log(await IO.runPromise(program)) // => [ [ 'a', 'b' ], [ 'c' ] ]
   * ```
   */
  interruptWhen(trigger: Kind<F, unknown>): Stream<F, A>
  /**
   * After a failure upstream, closes upstream and goes on with the stream that `f` returns.
   *
   * It is not called for a cancel, or for a failure downstream. Upstream does not resume: to skip one bad item, catch
   * inside the effect of {@link Stream.mapEffect}.
   */
  handleErrorWith<B = A>(f: (error: unknown) => Stream<F, B>): Stream<F, A | B>
  /**
   * After a failure upstream, closes upstream and runs it again from its start, for as long as `schedule` goes on.
   *
   * Items may therefore repeat. It takes the schedules and options of the `retry` of `polyfx/std`, and does not see a
   * failure downstream.
   *
   * An item does not reset the schedule: with `Schedule.recurs(3)`, the fourth failure ends the stream, even after days
   * of items. For a connection that should last, give the schedule a `resetAfter(ms)`.
   */
  retry(schedule: Schedule<unknown, unknown>, options?: RetryOptions<F>): Stream<F, A>
  /** Runs `finalizer` when this stream ends, fails, is cancelled or is ended early, provided that it has started. */
  guarantee(finalizer: Kind<F, unknown>): Stream<F, A>
  /** Like `guarantee`, and `finalizer` is told how the run ended, as a release of {@link Stream.fromResource} is. */
  guaranteeCase(finalizer: (outcome: Outcome<unknown>) => Kind<F, unknown>): Stream<F, A>
  /** An effect that runs the stream, and returns its items. It fails and is cancelled as `drain` is. */
  toArray(): Kind<F, A[]>
  /**
   * An effect that runs the stream, and combines its items into one value, as `reduce` does on an array.
   *
   * Every run starts from the same `zero`, so do not change that in place. It fails and is cancelled as `drain` is.
   */
  fold<B>(zero: B, f: (total: B, a: A) => B): Kind<F, B>
  /**
   * An effect that runs the stream, and the effect of `f` for each item in turn.
   *
   * It fails if either does. However it ends, all that the stream opened is closed first.
   */
  forEach(f: (a: A) => Kind<F, unknown>): Kind<F, void>
  /**
   * An effect that runs the stream, and drops its items.
   *
   * It fails if the stream does. However it ends, also by a cancel, all that the stream opened is closed first.
   */
  drain(): Kind<F, void>
  /**
   * An effect that reads the stream once, hands each function a stream of all the items, and returns their results.
   *
   * The slowest sets the pace, and one whose stream or effect has ended holds nobody up. However it ends, what the
   * source still has open is closed last.
   *
   * - A failure of the source reaches each function after the items, and all of them are waited for.
   * - If a function fails by itself, the others are cancelled.
   * - One that fails on an item, and handles that, keeps the item's resource open until its own effect ends.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const report = Stream.range(IO, 1, 101).broadcast(
   *   (numbers) => numbers.fold(0, (sum, n) => sum + n),
   *   (numbers) => numbers.take(3).toArray(),
   * )
   *
   * console.log(await IO.runPromise(report)) // => [ 5050, [ 1, 2, 3 ] ]
   * ```
   */
  broadcast<Fs extends ReadonlyArray<(items: Stream<F, A>) => Kind<F, unknown>>>(
    ...fs: Fs
  ): Kind<F, { -readonly [K in keyof Fs]: ValueOf<ReturnType<Fs[K]>> }>
}

/**
 * The `MonadError` instance of streams, whose `chain` goes on once for each item.
 *
 * A generator resumes only once, so `fx` can bind only a stream of at most one item: a second item is a failure. An
 * empty stream ends the block as a cancel does, so its `finally` runs. The members below return a `Stream`. Pass the
 * result of any other to `fix`.
 */
export interface StreamMonad<F> extends MonadError<StreamURI<F>> {
  readonly of: <A>(a: A) => Stream<F, A>
  readonly throwError: (error: unknown) => Stream<F, never>
  readonly map: <A, B>(fa: Of<F, A>, f: (a: A) => B) => Stream<F, B>
  readonly chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) => Stream<F, B>
  readonly handleErrorWith: <A, B = A>(fa: Of<F, A>, f: (error: unknown) => Of<F, B>) => Stream<F, A | B>
  /** Types the result of another member as a `Stream`, so that you can call its methods. */
  readonly fix: <A>(fa: Of<F, A>) => Stream<F, A>
}

type Of<F, A> = Kind<StreamURI<F>, A>

/** The functions that make a stream, and that hand one to other code. */
export const Stream: {
  /**
   * Emits the items of an iterable, an async iterable, a Node stream or a web stream.
   *
   * Prefer to pass a function, which may be `async`, that makes the source for each run. A generator object, a Node
   * stream or a web stream can be read only once, so a second run, as in a `retry`, fails with a `TypeError`. The
   * function gets a `signal`, which is aborted when the source is closed. It is not aborted after a Node stream has
   * been read to its end, so that a child process can finish after its last output.
   *
   * A source that is left early, by a `take`, a failure or a cancel, is closed, and that is waited for. A cancel drops
   * the answer to a read that is under way, and so do `timeout` and `interruptWhen`.
   *
   * | Source                        | Read to its end        | Left early                            |
   * | ----------------------------- | ---------------------- | ------------------------------------- |
   * | a generator                   | has finished           | its `finally` runs                    |
   * | a file, a directory or zlib   | is closed              | is closed                             |
   * | a socket                      | stays open for writing | is destroyed, in both directions      |
   * | the request that a server got | you can reply          | is destroyed, and you can still reply |
   * | a web stream                  | is unlocked            | is cancelled and unlocked             |
   * | `readline`                    | is closed              | stays open, as after `for await`      |
   *
   * - To reply on a socket that you leave early, read `socket.iterator({ destroyOnReturn: false })`.
   * - An HTTP/1 request that is left early emits an `AbortError`. In the middle of a read, it is destroyed only when
   *   its next chunk arrives.
   * - An async generator cannot be stopped in an `await`, so pass the `signal` to what it awaits.
   * - For the body of a reply, pass `async ({ signal }) => (await fetch(url, { signal })).body ?? []`, and check the
   *   status in that function.
   * - For a child process, pass the `signal` to `spawn`, and return its `stdout`. Node emits an error on a child that
   *   is aborted or cannot start, so add `child.on('error', (error) => child.stdout.destroy(error))`. The stream does
   *   not look at the exit code.
   *
   * A close can hang, as when a connection has died. The option `graceMs` limits the wait: after so many milliseconds
   * the delay is reported, and the clean-up goes on. Without that option:
   *
   * - A Node or web stream gets five seconds. A generator in `Readable.from` counts as a Node stream.
   * - An async generator that took the `signal` is waited for without limit, as is a `finally` that hangs.
   * - Any other that is in an `await` gets 250 ms to reach a `yield`, and then the stream ends without it. Its
   *   `finally` runs when it gets there, and a failure of that is reported.
   *
   * If a Node stream exists already, like a request or a child's output, pass it before any `await`: Node throws away
   * the output of a child that has exited. Until a run begins, up to 4 MiB of the data that Node lets flow is kept, and
   * past that the run fails. Its error is kept too, and fails the run instead of crashing the process. If nothing else
   * listens for that error, and no run comes within five seconds or before the process exits, it is reported. A source
   * that no run reaches is not closed.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * async function* rows() {
   *   try {
   *     for (let id = 1; ; id++) yield `row ${id}`
   *   } finally {
   *     console.log('cursor closed')
   *   }
   * }
   *
   * const firstTwo = await IO.runPromise(Stream.from(IO, rows).take(2).toArray()) // => cursor closed
   * console.log(firstTwo) // => [ 'row 1', 'row 2' ]
   * ```
   */
  readonly from: <F, A>(
    F: Concurrent<F>,
    source: Source<A> | ((context: EffectContext) => Source<A> | PromiseLike<Source<A>>),
    options?: {
      /**
       * How many milliseconds to wait for the source to close, or `Infinity`. For a Node or web stream the default is
       * 5,000.
       */
      readonly graceMs?: number | undefined
    },
  ) => Stream<F, A>
  /** Emits the whole numbers from `from` up to, but not including, `until`, which may be `Infinity`. */
  readonly range: <F>(F: Concurrent<F>, from: number, until: number) => Stream<F, number>
  /** Runs an effect, and emits its result as the only item. It fails and is cancelled as the effect is. */
  readonly lift: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Stream<F, A>
  /**
   * Runs the effect `f(state)` for each item that is asked for, starting with `seed` as the state.
   *
   * The effect returns `[item, nextState]`, or `undefined` to end the stream.
   */
  readonly unfold: <F, S, A>(
    F: Concurrent<F>,
    seed: S,
    f: (state: S) => Kind<F, readonly [A, S] | undefined>,
  ) => Stream<F, A>
  /**
   * Emits the items of an API that answers in pages.
   *
   * `f(cursor)` fetches one {@link Page}, starting with the cursor `first`. The next page is fetched only when one of
   * its items is asked for. To start with no cursor, give its type:
   * `Stream.paginate(F, undefined, (cursor?: string) => …)`.
   *
   * Cursors are not compared, so an API that returns the same one again is asked for ever.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const fetchPage = (n: number) =>
   *   IO.later(() => {
   *     console.log('page', n)
   *     return { items: [`a${n}`, `b${n}`], next: n < 50 ? n + 1 : null }
   *   })
   *
   * console.log(await IO.runPromise(Stream.paginate(IO, 1, fetchPage).take(3).toArray()))
   * // => page 1
   * // => page 2
   * // => [ 'a1', 'b1', 'a2' ]
   * ```
   */
  readonly paginate: <F, S, A>(F: Concurrent<F>, first: S, f: (cursor: S) => Kind<F, Page<A, S>>) => Stream<F, A>
  /**
   * Acquires a `Resource`, emits its value as the only item, and releases it when downstream has finished with that.
   *
   * Put what needs the resource inside a `chain`. The rules of `bracket` apply, and the release is told:
   *
   * - `Completed` if the stream was used up, or was ended by `take`, `takeWhile` or `zip`;
   * - `Failed` after a failure, also one downstream, or the stream's `timeout`;
   * - `Cancelled` if it was cancelled, ended by `interruptWhen`, or replaced in `switchMap`.
   *
   * It stays open until downstream has finished with every item that was read while it was held, so with reading ahead
   * several resources can be open at once. But `grouped`, `groupWithin` and `debounce` keep none open: if their items
   * need it, use them inside the `chain`.
   *
   * Reading ahead can exhaust a `Pool`. Each item in a buffer keeps its member, so work downstream that borrows from
   * the same Pool can wait for ever. Read fewer items ahead than the Pool has members, or borrow with `pool.use` inside
   * the work.
   *
   * If a `Resource.linked` in it fails while it is held, the work on its items is cancelled, and this stream fails with
   * that error. Items that were read ahead past a `handleErrorWith` or a `retry` are still worked on.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Resource } from 'polyfx/std'
   * import { Stream } from 'polyfx/stream'
   *
   * const say = (line: string) => IO.later(() => console.log(line))
   * const cursor = Resource.make(IO, IO.as(say('open'), [1, 2, 3]), (_, { _tag }) => say(`close: ${_tag}`))
   *
   * const rows = Stream.fromResource(IO, cursor).chain((ids) => Stream.from(IO, ids))
   *
   * await IO.runPromise(rows.take(1).forEach((id) => say(`row ${id}`)))
   * // => open
   * // => row 1
   * // => close: Completed
   * ```
   */
  readonly fromResource: <F, A>(F: Concurrent<F>, resource: Resource<F, A>) => Stream<F, A>
  /**
   * Emits the items of a `Queue`, until that is shut down and empty.
   *
   * It takes an item only when one is asked for, so the rest stay in the queue if the stream stops.
   */
  readonly fromQueue: <F, A>(F: Concurrent<F>, queue: Pick<Queue<F, A>, 'take'>) => Stream<F, A>
  /**
   * Emits what a callback pushes, for sources that cannot wait to be asked, such as event emitters and sockets.
   *
   * `subscribe` is called for each run, with an {@link Emitter}. It returns the function that unsubscribes, which is
   * called once, however the run ends. If that function returns a Promise or an effect, the close waits for it.
   * `subscribe` itself must not be `async`. The options say how many items may wait, and what happens to one more.
   *
   * @example
   * ```ts
   * import { EventEmitter } from 'node:events'
   * import { IO, type URI } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const ticker = new EventEmitter()
   * const prices = Stream.fromCallback<URI, number>(
   *   IO,
   *   ({ push }) => {
   *     ticker.on('price', push)
   *     return () => ticker.off('price', push)
   *   },
   *   { capacity: 100, whenFull: 'dropOldest' },
   * )
   *
   * const firstTwo = IO.runPromise(prices.take(2).toArray())
   * for (const price of [10, 11, 12]) ticker.emit('price', price)
   * console.log(await firstTwo, ticker.listenerCount('price')) // => [ 10, 11 ] 0
   * ```
   */
  readonly fromCallback: <F, A>(
    F: Concurrent<F>,
    subscribe: (emitter: Emitter<A>) => (() => unknown) | void,
    options: FromCallbackOptions,
  ) => Stream<F, A>
  /**
   * Emits the output of a `Schedule` after each of its delays, and ends when the schedule does.
   *
   * The work downstream on an item is timed as the effect of a `repeat` is. So `Schedule.spaced` counts its delay from
   * the end of that work.
   */
  readonly fromSchedule: <F, A>(F: Concurrent<F>, schedule: Schedule<unknown, A>) => Stream<F, A>
  /**
   * Cuts a stream of text or bytes into lines.
   *
   * A line ends at LF, CRLF or CR, and the last needs no ending. Bytes are read as UTF-8, or as UTF-16 if a byte-order
   * mark says so. The mark is dropped, and a character may be split between chunks. Decode any other encoding first, as
   * with `TextDecoderStream`, and pass strings.
   *
   * It fails with a {@link LineError} at bytes that are not valid, and as soon as a line is longer than `maxLength`. It
   * throws a `TypeError` at once if `chunks` is no stream, while a bad option fails the run.
   *
   * A line that is cut short upstream is dropped: by `interruptWhen`, by `switchMap`, or by a failure that is handled.
   * After a `retry`, the bytes count as starting anew. To resume a download where it broke off, use `handleErrorWith`:
   * the bytes of its stream continue the line.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * // For a file: Stream.from(IO, () => createReadStream(path))
   * const chunks = Stream.from(IO, ['GET /a\r\nGET', ' /b\nPOST /c'])
   *
   * console.log(await IO.runPromise(Stream.lines(chunks).toArray())) // => [ 'GET /a', 'GET /b', 'POST /c' ]
   * ```
   */
  readonly lines: <F>(chunks: Stream<F, string | Uint8Array>, options?: LinesOptions) => Stream<F, string>
  /**
   * Makes a stream readable with `for await`.
   *
   * Each loop is a run of its own, and a failure is thrown in it. Leaving the loop closes the run as `take` does, and
   * waits for that. A loop that is left by a `throw` looks just like one that is left by a `break`, so a release is
   * told `Completed` in both cases. Keep the work of a transaction in `forEach`.
   *
   * If you call it inside an effect, each run has that effect's context, such as its `Local`s. Otherwise a run has the
   * context of its loop.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   * import { Stream } from 'polyfx/stream'
   *
   * const ids = Stream.range(IO, 1, Infinity).guarantee(IO.later(() => console.log('closed')))
   *
   * for await (const id of Stream.toAsyncIterable(IO, ids)) {
   *   console.log(id)
   *   if (id === 2) break
   * }
   * // => 1
   * // => 2
   * // => closed
   * ```
   */
  readonly toAsyncIterable: <F, A>(
    F: ConcurrentEffect<F>,
    stream: Stream<F, A>,
    options?: HandOverOptions,
  ) => AsyncIterable<A>
  /**
   * Makes a web `ReadableStream` of one run of a stream, as for the body of a `Response`.
   *
   * An item is read only when the web stream is read, and a failure errors it. Its `cancel` closes the run, and waits
   * for that. A release is then told `Cancelled`, unless `cancel` had no reason and came between two reads: that is
   * `Completed`. The run has the context of this call, and not that of its reader.
   */
  readonly toReadableStream: <F, A>(
    F: ConcurrentEffect<F>,
    stream: Stream<F, A>,
    options?: HandOverOptions,
  ) => ReadableStream<A>
  /** Returns a {@link StreamMonad}, with which code that is written for any `MonadError` can run on streams. */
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
