import type { Canceller, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { BufferFullError, Deque, isThenable, limit, oneOf, quote } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { badFunction, badOptions, expected } from '../core/checks'
import type { Machine, Plan } from '../core/machine'
import { type Frame, SKIP, SKIPPED, type Stage } from '../core/parts'
import type { Emitter, FromCallbackOptions } from '../options'

/** One subscription, and the items that it has pushed but the stream has not taken. */
class Subscription<F> implements Canceller {
  readonly waitsOn = 'Stream.fromCallback'
  private readonly items = new Deque<unknown>()
  private readonly frame: Frame<F>
  private readonly waiting: Kind<F, unknown>
  /** What comes after `items`. A failure is cleared as it is thrown. */
  private ending: Outcome<unknown> | undefined = undefined
  private taker: Waiter<unknown> | undefined = undefined
  private unsubscribe: (() => unknown) | undefined = undefined

  constructor(
    private readonly run: Machine<F>,
    private readonly out: Stage,
    subscribe: (emitter: Emitter<unknown>) => unknown,
    private readonly options: FromCallbackOptions,
  ) {
    this.waiting = run.F.wait((waiter) =>
      this.items.size > 0 || this.ending ? waiter.resume(SKIPPED) : ((this.taker = waiter), this),
    )
    const begin = (): unknown => {
      this.frame.pull = () => this.pull()
      this.begin(subscribe)
      return SKIP
    }
    this.frame = run.push(out, begin, () => this.close())
    this.frame.halt = () => void (this.ending ??= done)
  }

  cancel(): void {
    this.answer(Outcome.cancelled)
  }

  private begin(subscribe: (emitter: Emitter<unknown>) => unknown): void {
    const given = subscribe({
      push: (item) => this.push(item),
      end: () => this.end(done),
      fail: (error) => this.end(Outcome.failed(error)),
    })
    if (given !== undefined && typeof given !== 'function') {
      if (isThenable(given)) Promise.resolve(given).catch(this.run.runtime.reportError)
      throw expected('fromCallback', 'its function to return the one that unsubscribes', given, quote(subscribe))
    }
    this.unsubscribe = given as (() => unknown) | undefined
  }

  private pull(): unknown {
    const { ending } = this
    if (this.items.size > 0) return this.items.shift()
    if (!ending) return this.run.await(this.waiting, this.out)
    this.frame.pull = undefined
    this.ending = done
    if (ending._tag === 'Failed') throw ending.error
    return SKIP
  }

  private push(item: unknown): boolean {
    const { items, options } = this
    if (this.ending) return false
    if (this.taker) this.answer(Outcome.completed(item))
    else if (items.size < options.capacity) items.push(item)
    else if (options.whenFull === 'dropOldest') {
      items.shift()
      items.push(item)
    } else if (options.whenFull === 'fail') this.end(Outcome.failed(new BufferFullError(options.capacity)))
    return !this.ending
  }

  private end(outcome: Outcome<unknown>): void {
    if (this.ending) return outcome._tag === 'Failed' ? this.run.runtime.reportError(outcome.error) : undefined
    this.ending = outcome
    this.answer(SKIPPED)
  }

  private answer(outcome: Outcome<unknown>): void {
    const { taker } = this
    this.taker = undefined
    taker?.resume(outcome)
  }

  private close(): Kind<F, unknown> {
    const { F, runtime } = this.run
    const { ending } = this
    this.ending = done
    if (ending?._tag === 'Failed') runtime.reportError(ending.error)
    const { unsubscribe } = this
    const closing = unsubscribe?.()
    return F.isEffect(closing) ? closing : isThenable(closing) ? F.effect(() => closing as Promise<unknown>) : F.unit
  }
}

/** See `Stream.fromCallback`. */
export const fromCallback = <F>(
  subscribe: (emitter: Emitter<unknown>) => unknown,
  options: FromCallbackOptions,
): Plan<F> =>
  badFunction('fromCallback', subscribe) ??
  badOptions('fromCallback', options, { capacity: limit(1), whenFull: oneOf('fail', 'dropOldest', 'dropNewest') }) ?? {
    open: (run, out) => void new Subscription(run, out, subscribe, options),
  }
