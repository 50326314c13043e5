import type { Waiter } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { Deque } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { cancelOnAbort } from '@polyfx/runtime'

/** Hands an item to a reader outside the run, and waits to hear whether it wants another. Its failure is the reader's. */
export type Offer<F, A> = (item: A) => Kind<F, boolean>

interface Request<A> {
  readonly resolve: (result: IteratorResult<A, undefined>) => void
  readonly reject: (error: unknown) => void
}

const DONE = { done: true, value: undefined } as const

/** One run of a stream, which begins at the first `next` and then moves only while a `next` is unanswered. */
export class StreamIterator<F, A> implements AsyncIterableIterator<A> {
  private readonly requests = new Deque<Request<A>>()
  private readonly controller = new AbortController()
  /** Set while the stream waits to hear whether another item is wanted. */
  private idle: Waiter<boolean> | undefined = undefined
  private ending: Promise<Outcome<void>> | undefined = undefined
  private over = false
  /** What the reader said as it left between two reads. */
  private lastAnswer: Outcome<boolean> | undefined = undefined
  /** A failure that came while no `next` was unanswered. */
  private failure: { readonly error: unknown } | undefined = undefined

  constructor(
    protected readonly F: ConcurrentEffect<F>,
    private readonly program: (offer: Offer<F, A>) => Kind<F, void>,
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
    if (answer && this.requests.size === 0) this.wake((this.lastAnswer ??= answer))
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

  private offer(value: A): Kind<F, boolean> {
    const { F, requests } = this
    const asked = F.wait<boolean>((waiter) => {
      if (this.lastAnswer || requests.size > 0) return waiter.resume(this.lastAnswer ?? Outcome.completed(true))
      this.idle = waiter
      return { cancel: () => this.wake(Outcome.cancelled) }
    })
    // A stream that recovers from the failure of a linked fiber may have its next item before that is asked for.
    if (requests.size === 0) return F.chain(asked, (more) => (more ? this.offer(value) : F.of(false)))
    requests.shift().resolve({ done: false, value })
    return asked
  }

  private async start(): Promise<Outcome<void>> {
    const { F, requests, controller, signal } = this
    const cancel = (): void => controller.abort()
    if (signal?.aborted) cancel()
    const stopWatching = signal && cancelOnAbort(signal, { cancel })
    const outcome = await F.runOutcome(
      this.program((item) => this.offer(item)),
      { signal: controller.signal },
    )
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

/** A `for await` that is left by a throw drops the failure of `return`, and nothing tells that from a `break`. */
class ReportingIterator<F, A> extends StreamIterator<F, A> {
  override return(): Promise<IteratorResult<A, undefined>> {
    return super.return().catch((error: unknown) => {
      this.F.unsafeRunAsync(this.F.reportError(error), () => undefined)
      throw error
    })
  }
}

/**
 * An iterable of what `program` offers. Each loop is a run of its own, which `signal` cancels. A failure that is thrown as
 * a loop is left is reported too.
 */
export const iterableOf = <F, A>(
  F: ConcurrentEffect<F>,
  program: (offer: Offer<F, A>) => Kind<F, void>,
  signal: AbortSignal | undefined,
): AsyncIterable<A> => ({ [Symbol.asyncIterator]: () => new ReportingIterator(F, program, signal) })
