/** The name in types of the streams of `F`: a `Stream<F, A>` is a `Kind<StreamURI<F>, A>`. */
export type StreamURI<F> = string & { readonly _streamOf: F }

/** What `Stream.from` can read. */
export type Source<A> = Iterable<A> | AsyncIterable<A> | ReadableStream<A>

/** One page of results, for `Stream.paginate`. */
export interface Page<A, S> {
  /** The items of this page. An empty page does not end the stream. */
  readonly items: Iterable<A>
  /**
   * The cursor of the next page, or `undefined` or `null` on the last.
   *
   * A page without this key fails the stream, so that a misspelt key cannot end it early. If your API leaves the key
   * out, write `next: body.next`. An empty string is a cursor too: if that marks your last page, write
   * `next: body.next || null`.
   */
  readonly next: S | null | undefined
}

/** The options of a stream's `mapEffect`. */
export interface MapEffectOptions<A = unknown> {
  /**
   * The most items to work on at once: a whole number from 1 up, or `Infinity`. The default is 1.
   *
   * A result that waits for downstream counts too. So while the order is kept, one slow item holds up the rest.
   */
  readonly concurrency?: number | undefined
  /** With `false`, each result is emitted as soon as it is ready. By default they keep the order of the items. */
  readonly ordered?: boolean | undefined
  /**
   * Returns an item's key, such as its account. Items with the same key are worked on one at a time, in order.
   *
   * Keys are compared as in a `Map`, so return a string or a number. An item that waits for an earlier one of its key
   * counts against `concurrency`.
   */
  readonly keyOf?: ((item: A) => unknown) | undefined
}

/** The options of a stream's `mergeMap`. */
export interface MergeMapOptions {
  /** The most inner streams that run at once: a whole number from 1 up, or `Infinity`. */
  readonly concurrency: number
}

/** The options of `Stream.lines`. */
export interface LinesOptions {
  /** The longest line that is allowed, as a string's `length`. The default is 16,777,216. */
  readonly maxLength?: number | undefined
}

/**
 * The functions with which a callback feeds `Stream.fromCallback`.
 *
 * Each is synchronous, and never throws.
 */
export interface Emitter<A> {
  /** Adds an item. It returns `false` once the stream takes no more, because it has ended, failed or been closed. */
  readonly push: (item: A) => boolean
  /** Ends the stream, after the items that are waiting. */
  readonly end: () => void
  /** Fails the stream, after the items that are waiting. If nothing reads that far, `reportError` gets the error. */
  readonly fail: (error: unknown) => void
}

/** What `Stream.fromCallback` does with items that come sooner than they are asked for. */
export interface FromCallbackOptions {
  /** How many items may wait: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /**
   * What happens when an item comes and there is no room.
   *
   * - `'dropOldest'`: the item that has waited longest is dropped.
   * - `'dropNewest'`: the new item is dropped.
   * - `'fail'`: the stream fails with a `BufferFullError`, after the items that are waiting.
   */
  readonly whenFull: 'fail' | 'dropOldest' | 'dropNewest'
}

/** The options of `Stream.toAsyncIterable` and `Stream.toReadableStream`. */
export interface HandOverOptions {
  /** Cancels the run. Once all is closed, the read that is under way, or else the next, rejects with its reason. */
  readonly signal?: AbortSignal | undefined
}
