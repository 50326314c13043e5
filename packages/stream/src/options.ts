/** The URI of the streams of the effect `F`. */
export type StreamURI<F> = string & { readonly _streamOf: F }

/** What `Stream.from` can read. */
export type Source<A> = Iterable<A> | AsyncIterable<A> | ReadableStream<A>

/** One answer of a paged source, for `Stream.paginate`. */
export interface Page<A, S> {
  readonly items: Iterable<A>
  /** The cursor of the next page, or `undefined` or `null` after the last. The key itself must be there. */
  readonly next: S | null | undefined
}

/** The options of a stream's `mapEffect`. */
export interface MapEffectOptions<A = unknown> {
  /** The most items that are being worked on, or whose results wait for downstream. The default is 1. */
  readonly concurrency?: number | undefined
  /** By default results keep the order of the items. With `false`, each is passed on when it is ready. */
  readonly ordered?: boolean | undefined
  /**
   * Items of one key are worked on one at a time, in order. Keys are compared as in a `Map`. An item that waits for its
   * turn counts against `concurrency`.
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

/** What the function of `Stream.fromCallback` is given. Each is plain and synchronous, and never throws. */
export interface Emitter<A> {
  /** Adds an item. It gives `false` once the stream takes no more, as it has ended, failed or been closed. */
  readonly push: (item: A) => boolean
  /** Ends the stream, after the items that wait. */
  readonly end: () => void
  /** Fails the stream, after the items that wait. If nothing reads that far, the error is reported. */
  readonly fail: (error: unknown) => void
}

/** What `Stream.fromCallback` does with items that come sooner than they are asked for. */
export interface FromCallbackOptions {
  /** How many may wait: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /** What one more does. `'fail'` gives a `BufferFullError`, after the items that wait. */
  readonly whenFull: 'fail' | 'dropOldest' | 'dropNewest'
}

/** The options of `Stream.toAsyncIterable` and `Stream.toReadableStream`. */
export interface HandOverOptions {
  /** Cancels the run. The read that is under way, or else the next, rejects with its reason once all is closed. */
  readonly signal?: AbortSignal | undefined
}
