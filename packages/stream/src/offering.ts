import type { Stream } from './stream'
import type { Offer } from './stream-iterator'

/**
 * `stream`, with each item handed to `offer`. It ends as `take` does when no more are wanted. It uses only the stream's own
 * methods, so that a bundle which makes no stream holds none of their code.
 */
export const offering = <F, A>(stream: Stream<F, A>, offer: Offer<F, A>): Stream<F, unknown> =>
  stream.mapEffect(offer).takeWhile((more) => more)
