import type { Canceller, Waiter } from '@polyfx/async'
import { Deque, fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { map, type Observable, type Subscription } from 'rxjs'

/** What `streamFromObservable` does with values that come sooner than they are asked for. */
export interface ObservableBufferOptions {
  /** How many may wait: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /** What one more does. `'fail'` unsubscribes, and gives a `BufferFullError` after the values that wait. */
  readonly whenFull: 'fail' | 'dropOldest' | 'dropNewest'
}

/** The failure of `streamFromObservable` when a value finds no room. */
export class BufferFullError extends Error {
  override readonly name: 'BufferFullError' = 'BufferFullError' as const

  /** @param capacity How many values were waiting. */
  constructor(readonly capacity: number) {
    super(`streamFromObservable: a value came while ${capacity} were waiting. Raise capacity, or let whenFull drop.`)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('BufferFullError')
  }
}

/** A value as a step of `Stream.unfold`, or the end. */
type Step<A> = readonly [A, undefined] | undefined

/** One subscription, and the values that it has given but the stream has not taken. */
export class ObservableBuffer<A> {
  private readonly values = new Deque<A>()
  private ending: Outcome<undefined> | undefined = undefined
  private taker: Waiter<Step<A>> | undefined = undefined
  private subscription: Subscription | undefined = undefined

  constructor(private readonly options: ObservableBufferOptions) {}

  subscribe(source: Observable<A>): void {
    // A throw in an operator also stops a source that is emitting within `subscribe`.
    this.subscription = source.pipe(map((value) => this.add(value))).subscribe({
      error: (error: unknown) => this.end(Outcome.failed(error)),
      complete: () => this.end(done),
    })
  }

  take(waiter: Waiter<Step<A>>): Canceller | void {
    const { ending } = this
    if (this.values.size > 0) return waiter.resume(Outcome.completed([this.values.shift(), undefined]))
    this.ending = undefined
    if (ending) return waiter.resume(ending)
    this.taker = waiter
    return { cancel: () => this.answer(Outcome.cancelled), waitsOn: 'streamFromObservable' }
  }

  /** Unsubscribes, and gives the error that was never taken, if there is one. */
  close(): unknown[] {
    this.subscription?.unsubscribe()
    return this.ending?._tag === 'Failed' ? [this.ending.error] : []
  }

  private add(value: A): void {
    const { capacity, whenFull } = this.options
    if (this.taker) return this.answer(Outcome.completed([value, undefined]))
    if (this.values.size >= capacity) {
      if (whenFull === 'fail') throw new BufferFullError(capacity)
      if (whenFull === 'dropNewest') return
      this.values.shift()
    }
    this.values.push(value)
  }

  private end(outcome: Outcome<undefined>): void {
    if (this.taker) this.answer(outcome)
    else this.ending = outcome
  }

  private answer(outcome: Outcome<Step<A>>): void {
    const { taker } = this
    this.taker = undefined
    taker?.resume(outcome)
  }
}
