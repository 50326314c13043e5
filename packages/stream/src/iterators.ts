import type { Waiter } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import { type Kind, requireInstance } from '@polyfx/functor'
import { Deque, optional, valueThat } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { cancelOnAbort, keepCallersContext, keepContext } from '@polyfx/runtime'
import type { Around } from '@polyfx/std'
import { badOptions, expected, planOf } from './core/checks'
import type { Plan } from './core/machine'
import { failing } from './core/plans'
import { mapInTurn } from './operators/items'
import { takeWhile } from './operators/slices'
import type { HandOverOptions } from './options'
import { drain } from './terminals'

interface Request<A> {
  readonly resolve: (result: IteratorResult<A, undefined>) => void
  readonly reject: (error: unknown) => void
}

const DONE = { done: true, value: undefined } as const

/** One run of a stream, which begins at the first `next` and then moves only while a `next` is unanswered. */
class StreamIterator<F, A> implements AsyncIterableIterator<A> {
  private readonly requests = new Deque<Request<A>>()
  private readonly controller = new AbortController()
  /** Set while the stream waits to hear whether another item is wanted. */
  private idle: Waiter<boolean> | undefined = undefined
  private ending: Promise<Outcome<void>> | undefined = undefined
  private over = false
  /** A failure that came while no `next` was unanswered. */
  private failure: { readonly error: unknown } | undefined = undefined

  constructor(
    private readonly F: ConcurrentEffect<F>,
    private readonly plan: Plan<F>,
    private readonly inContext: Around<F>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  [Symbol.asyncIterator](): this {
    return this
  }

  next(): Promise<IteratorResult<A, undefined>> {
    if (this.over) return this.afterEnd()
    return new Promise((resolve, reject) => {
      this.requests.push({ resolve, reject })
      if (this.ending) this.wake(Outcome.completed(true))
      else this.ending = this.start()
    })
  }

  return(): Promise<IteratorResult<A, undefined>> {
    return this.leave(Outcome.completed(false))
  }

  /** A generator that delegates here with `yield*` passes on what is thrown into it. That is a failure downstream. */
  async throw(error: unknown): Promise<never> {
    await this.leave(Outcome.failed(error))
    throw error
  }

  /** Unlike `return`, it tells the releases `Cancelled`, also when no `next` is unanswered. */
  cancel(): Promise<unknown> {
    return this.leave(undefined)
  }

  private async leave(answer: Outcome<boolean> | undefined): Promise<IteratorResult<A, undefined>> {
    const first = !this.over
    this.over = true
    if (this.idle && answer) this.wake(answer)
    else if (first) this.controller.abort()
    const outcome = await this.ending
    if (first && outcome?._tag === 'Failed') throw outcome.error
    // To leave is no read, so an abort has nothing to say to it.
    if (outcome?._tag === 'Cancelled') this.failure = undefined
    return this.afterEnd()
  }

  private async afterEnd(): Promise<IteratorResult<A, undefined>> {
    const { failure } = this
    this.failure = undefined
    if (failure) throw failure.error
    return DONE
  }

  private wake(answer: Outcome<boolean>): void {
    const { idle } = this
    this.idle = undefined
    idle?.resume(answer)
  }

  private async start(): Promise<Outcome<void>> {
    const { F, requests, controller, signal } = this
    const offer = (value: A): Kind<F, boolean> =>
      F.wait((waiter) => {
        if (requests.size > 0) requests.shift().resolve({ done: false, value })
        if (requests.size > 0) waiter.resume(Outcome.completed(true))
        else this.idle = waiter
      })
    const offers = takeWhile(mapInTurn('toAsyncIterable', this.plan, offer), (more) => more)
    const cancel = (): void => controller.abort()
    if (signal?.aborted) cancel()
    const stopWatching = signal && cancelOnAbort(signal, { cancel })
    const outcome = await F.runOutcome(this.inContext(drain(F, offers)), { signal: controller.signal })
    stopWatching?.()
    if (outcome._tag !== 'Completed' && !this.over) {
      const error: unknown = outcome._tag === 'Failed' ? outcome.error : signal?.reason
      if (requests.size > 0) requests.shift().reject(error)
      else this.failure = { error }
    }
    this.over = true
    while (requests.size > 0) requests.shift().resolve(DONE)
    return outcome
  }
}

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
  return () => new StreamIterator(F, plan, inContext, bad ? undefined : options.signal)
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
