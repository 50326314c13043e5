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
export interface MapEffectOptions {
  /** The most items that are being worked on, or whose results wait for downstream. The default is 1. */
  readonly concurrency?: number | undefined
  /** By default results keep the order of the items. With `false`, each is passed on when it is ready. */
  readonly ordered?: boolean | undefined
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
