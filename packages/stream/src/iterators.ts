import type { ConcurrentEffect } from '@polyfx/effect'
import { type Kind, requireInstance } from '@polyfx/functor'
import { optional, valueThat } from '@polyfx/kernel'
import { keepCallersContext, keepContext } from '@polyfx/runtime'
import { badOptions, expected, planOf } from './core/checks'
import { failing } from './core/plans'
import { mapInTurn } from './operators/items'
import { takeWhile } from './operators/slices'
import type { HandOverOptions } from './options'
import { type Offer, StreamIterator } from './stream-iterator'
import { drain } from './terminals'

function iterators<F, A>(
  where: string,
  F: ConcurrentEffect<F>,
  keep: typeof keepCallersContext,
  stream: unknown,
  given: HandOverOptions = {},
  list: unknown,
): () => StreamIterator<F, A> {
  requireInstance(`Stream.${where}`, F, 'ConcurrentEffect')
  // As the callback of an array's `map`, it is handed an index and the array.
  const options = list === undefined ? given : {}
  const isSignal = (value: unknown): boolean => 'aborted' in Object(value)
  const bad = isSignal(options)
    ? failing<F>(expected(where, 'options like { signal }', options))
    : badOptions<F>(where, options, { signal: optional(valueThat('an AbortSignal', isSignal)) })
  const plan = bad ?? planOf(F, where, stream)
  const inContext = keep(F, `Stream.${where}`)
  const program = (offer: Offer<F, A>): Kind<F, void> => {
    const offers = takeWhile(mapInTurn('toAsyncIterable', plan, offer), (more) => more)
    return inContext(drain(F, offers))
  }
  return () => new StreamIterator(F, program, bad ? undefined : options.signal)
}

/** See `Stream.toAsyncIterable`. */
export const toAsyncIterable = <F, A>(
  F: ConcurrentEffect<F>,
  stream: unknown,
  options?: HandOverOptions,
  list?: unknown,
): AsyncIterable<A> => ({
  [Symbol.asyncIterator]: iterators<F, A>('toAsyncIterable', F, keepContext, stream, options, list),
})

/** See `Stream.toReadableStream`. */
export function toReadableStream<F, A>(
  F: ConcurrentEffect<F>,
  stream: unknown,
  options?: HandOverOptions,
  list?: unknown,
): ReadableStream<A> {
  const iterator = iterators<F, A>('toReadableStream', F, keepCallersContext, stream, options, list)()
  let cancelled = false
  const source: UnderlyingDefaultSource<A> = {
    pull: async (controller) => {
      const result = await iterator.next()
      if (cancelled) return
      if (result.done) controller.close()
      else controller.enqueue(result.value)
    },
    // A `break` gives no reason. A client that leaves, or a pipe that breaks, gives one.
    cancel: async (reason) => {
      cancelled = true
      await (reason === undefined ? iterator.return() : iterator.cancel())
    },
  }
  return new ReadableStream(source, { highWaterMark: 0 })
}
