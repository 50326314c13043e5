import type { Kind } from '@polyfx/functor'
import type { Stream } from './stream'
import type { Offer } from './stream-iterator'

/**
 * Runs `stream` for as long as `offer` wants more, and then closes it as `take` does. It uses only the stream's own
 * methods, so that a bundle which makes no stream holds none of their code.
 */
export const offerEach = <F, A>(stream: Stream<F, A>, offer: Offer<F, A>): Kind<F, void> =>
  stream
    .mapEffect(offer)
    .takeWhile((more) => more)
    .drain()
