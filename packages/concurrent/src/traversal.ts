import type { Canceller, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent } from './concurrent'
import { type ChildExit, FiberGroup } from './fiber-group'
import type { Supervisor } from './supervisor'

/**
 * One run of `parTraverse`. At most one branch is queued but not started, and it queues the next as it starts.
 * So a million items never hold up the event loop, and none starts after a failure.
 */
export class Traversal<F, B> implements ChildExit<B>, Canceller {
  private readonly results: B[]
  private readonly branches = new FiberGroup()
  /** The number of items: `Infinity` until an iterator has ended. */
  private size: number
  private spawned = 0
  private started = 0
  private completed = 0
  /** Set when nothing more may start: the first failure, or else `Cancelled`. */
  private ending: Outcome<never> | undefined = undefined
  private readonly startNext: Kind<F, B>

  /** @param size The number of items, or else a way to ask whether there is one at an index. */
  constructor(
    { defer, unit }: Pick<Concurrent<F>, 'defer' | 'unit'>,
    size: number | ((index: number) => boolean),
    item: (index: number) => Kind<F, B>,
    private readonly limit: number,
    private readonly waiter: Waiter<B[]>,
    private readonly supervisor: Supervisor<F>,
  ) {
    const has = typeof size === 'number' ? undefined : size
    this.size = typeof size === 'number' ? size : Infinity
    this.results = has ? [] : new Array<B>(this.size)
    this.startNext = defer(() => {
      const index = this.started++
      // An iterator is asked by the branch itself, so every item that it gives is started.
      if (has) {
        if (!has(index)) return ((this.size = index), unit as Kind<F, B>)
        this.results.push(undefined as B)
      }
      this.advance()
      return item(index)
    })
    this.advance()
  }

  get waitsOn(): string {
    // SharedWork, in std, knows this wait by its name.
    return 'parTraverse'
  }

  get isAwaited(): boolean {
    return true
  }

  resume(outcome: Outcome<B>, index: number): void {
    if (outcome._tag !== 'Completed') {
      this.stop(outcome)
    } else if (index < this.size) {
      this.results[index] = outcome.value
      this.completed++
    }
    this.advance()
  }

  cancel(): void {
    this.stop(Outcome.cancelled)
  }

  private stop(outcome: Outcome<never>): void {
    const { ending } = this
    if (ending?._tag !== 'Failed') this.ending = outcome
    else if (outcome._tag === 'Failed' && outcome.error !== ending.error)
      this.supervisor.runtime.reportError(outcome.error)
    if (!ending) this.branches.cancel()
  }

  /** Queues the next item if there is room, and answers when nothing is left running. */
  private advance(): void {
    const { branches, results, size, ending } = this
    if (!ending && this.spawned === this.started && this.spawned < size && branches.size < this.limit) {
      branches.spawn(this.supervisor, this.startNext, this, this.spawned++)
    } else if (branches.size === 0) {
      this.waiter.resume(ending && this.completed < size ? ending : Outcome.completed(results))
    }
  }
}
