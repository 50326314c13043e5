import type { Canceller, Waiter } from '@polyfx/async'
import type { Concurrent, Keeper, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'
import { SharedWork } from './shared-work'

/** A key of a batch, and the id that `keyOf` gave it. */
export interface Entry<K> {
  readonly id: unknown
  readonly key: K
}

/** What a load gave, as the outcome for each id. */
export type Answers<V> = ReadonlyMap<unknown, Outcome<V>>

/** The options of a Batcher, with their defaults. */
export interface BatchPlan<F, K, V> {
  readonly F: Concurrent<F>
  readonly maxSize: number
  readonly waitMs: number
  readonly load: (entries: Entry<K>[]) => Kind<F, Answers<V>>
}

/** Calls that become one load. It is open to more until its time is up or it is full. */
export class Batch<F, K, V> implements Keeper<Answers<V>> {
  isOpen = true
  /** The keys that somebody still waits for. */
  private readonly entries = new Map<unknown, Entry<K> & { callers: number }>()
  private readonly flight = new SharedWork<F, Answers<V>>(this, "Batcher's load")
  private readonly work: Kind<F, Answers<V>>
  private stopGathering: (() => void) | undefined = undefined

  constructor(private readonly plan: BatchPlan<F, K, V>) {
    const { F, load } = plan
    const gathered = F.wait<void>((waiter, supervisor) => this.gather(waiter, supervisor))
    this.work = F.chain(gathered, () => load([...this.entries.values()]))
  }

  add(id: unknown, key: K, waiter: Waiter<V>, supervisor: Supervisor<F>): Canceller {
    const { entries } = this
    const entry = entries.get(id) ?? { id, key, callers: 0 }
    entries.set(id, entry)
    entry.callers++
    const resume = (outcome: Outcome<Answers<V>>): void => {
      if (--entry.callers === 0) entries.delete(id)
      waiter.resume(outcome._tag === 'Completed' ? (outcome.value.get(id) ?? Outcome.cancelled) : outcome)
    }
    const caller = this.flight.join({ resume }, supervisor, this.work, 'Batcher.get')
    if (entries.size >= this.plan.maxSize) this.close()
    return caller
  }

  keep(): boolean {
    return false
  }

  isPrivate(error: unknown): boolean {
    return isRaiseOrEscape(error)
  }

  onIdle(): void {
    this.isOpen = false
  }

  private close(): void {
    this.isOpen = false
    this.stopGathering?.()
  }

  private gather(waiter: Waiter<void>, { runtime }: Supervisor<F>): Canceller | void {
    if (!this.isOpen) return waiter.resume(done)
    const clearTimer = runtime.setTimer(this.plan.waitMs, () => this.close())
    const stop = (outcome: Outcome<void>): void => {
      clearTimer()
      this.stopGathering = undefined
      waiter.resume(outcome)
    }
    this.stopGathering = () => stop(done)
    return { cancel: () => stop(Outcome.cancelled), waitsOn: 'more keys' }
  }
}
