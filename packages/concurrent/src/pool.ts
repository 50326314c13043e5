import type { Canceller, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent } from './concurrent'
import type { AwaitedExit, Supervisor } from './supervisor'

/** The fiber of one item. The running branches form a ring, so that one can leave in constant time. */
class Branch<F, B> implements AwaitedExit<B> {
  fiber: Canceller | undefined = undefined
  previous: Branch<F, B> = this
  next: Branch<F, B> = this

  constructor(
    private readonly pool: Pool<F, B>,
    readonly index: number,
  ) {}

  get isAwaited(): boolean {
    return true
  }

  resume(outcome: Outcome<B>): void {
    this.previous.next = this.next
    this.next.previous = this.previous
    // A dead link in an old object would keep every later branch from dying young.
    this.previous = this.next = this
    this.pool.finish(this.index, outcome)
  }
}

/**
 * One run of `parTraverse`. At most one branch is queued but not started, and it queues the next as it starts.
 * So a million items never hold up the event loop, and none starts after a failure.
 */
export class Pool<F, B> implements Canceller {
  private readonly results: B[]
  private readonly ring: Branch<F, B> = new Branch(this, -1)
  /** The number of items: `Infinity` until an iterator has ended. */
  private size: number
  private spawned = 0
  private started = 0
  private running = 0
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
    return 'parTraverse'
  }

  finish(index: number, outcome: Outcome<B>): void {
    this.running--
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
    const { ending, ring } = this
    if (ending?._tag !== 'Failed') this.ending = outcome
    else if (outcome._tag === 'Failed' && outcome.error !== ending.error)
      this.supervisor.runtime.reportError(outcome.error)
    if (ending) return
    // A branch may answer at once, and so change the ring.
    const fibers: Array<Canceller | undefined> = []
    for (let branch = ring.next; branch !== ring; branch = branch.next) fibers.push(branch.fiber)
    for (const fiber of fibers) fiber?.cancel()
  }

  /** Queues the next item if there is room, and answers when nothing is left running. */
  private advance(): void {
    const { ring, results, size, ending } = this
    if (!ending && this.spawned === this.started && this.spawned < size && this.running < this.limit) {
      const branch = new Branch(this, this.spawned++)
      branch.previous = ring.previous
      branch.next = ring
      ring.previous = ring.previous.next = branch
      this.running++
      branch.fiber = this.supervisor.spawn(this.startNext, branch)
    } else if (this.running === 0) {
      this.waiter.resume(ending && this.completed < size ? ending : Outcome.completed(results))
    }
  }
}
