import type { Canceller, Waiter } from '@polyfx/async'
import { describe, guards, type Kind, productsBy } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore, ParOptions } from './concurrent'
import type { Supervisor } from './supervisor'

/** The fiber of one item. The running branches form a ring, so that one can leave in constant time. */
class Branch<F, B> implements Waiter<B> {
  fiber: Canceller | undefined = undefined
  previous: Branch<F, B> = this
  next: Branch<F, B> = this

  constructor(
    private readonly pool: Pool<F, B>,
    readonly index: number,
  ) {}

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
class Pool<F, B> implements Canceller {
  private readonly results: B[]
  private readonly ring: Branch<F, B> = new Branch(this, -1)
  private spawned = 0
  private started = 0
  private running = 0
  private completed = 0
  /** Set when nothing more may start: the first failure, or else `Cancelled`. */
  private ending: Outcome<never> | undefined = undefined
  private readonly startNext: Kind<F, B>

  constructor(
    defer: Concurrent<F>['defer'],
    size: number,
    item: (index: number) => Kind<F, B>,
    private readonly limit: number,
    private readonly waiter: Waiter<B[]>,
    private readonly supervisor: Supervisor<F>,
  ) {
    this.results = new Array<B>(size)
    this.startNext = defer(() => {
      const index = this.started++
      this.advance()
      return item(index)
    })
    this.advance()
  }

  finish(index: number, outcome: Outcome<B>): void {
    this.running--
    if (outcome._tag === 'Completed') {
      this.results[index] = outcome.value
      this.completed++
    } else if (outcome._tag === 'Failed') {
      this.cancel()
      if (this.ending?._tag !== 'Failed') this.ending = outcome
      else if (outcome.error !== this.ending.error) this.supervisor.runtime.reportError(outcome.error)
    }
    this.advance()
  }

  cancel(): void {
    if (this.ending) return
    this.ending = Outcome.cancelled
    for (let branch = this.ring.next; branch !== this.ring; branch = branch.next) branch.fiber?.cancel()
  }

  /** Queues the next item if there is room, and answers when nothing is left running. */
  private advance(): void {
    const { ring, results, ending } = this
    if (!ending && this.spawned === this.started && this.spawned < results.length && this.running < this.limit) {
      const branch = new Branch(this, this.spawned++)
      branch.previous = ring.previous
      branch.next = ring
      ring.previous = ring.previous.next = branch
      this.running++
      branch.fiber = this.supervisor.spawn(this.startNext, branch)
    } else if (this.running === 0) {
      this.waiter.resume(ending && this.completed < results.length ? ending : Outcome.completed(results))
    }
  }
}

/** `parTraverse`, from `spawn`. */
export function parallelTraversal<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'parTraverse'> {
  const { wait, defer } = F
  const { reject, returned, withItems } = guards(F)

  const badOptions = (options: ParOptions): Kind<F, never> | undefined => {
    if (typeof options !== 'object' || options === null) {
      return reject(
        new TypeError(`parTraverse: expected options like { concurrency: 4 }, but got ${describe(options)}`),
      )
    }
    const { concurrency = Infinity } = options
    if (concurrency === Infinity || (Number.isInteger(concurrency) && concurrency > 0)) return undefined
    return reject(
      new RangeError(`parTraverse: concurrency must be a whole number from 1 up, but is ${describe(concurrency)}`),
    )
  }

  const parTraverse = <A, B>(items: A[], f: (a: A, index: number) => Kind<F, B>, limit: number): Kind<F, B[]> => {
    const item = (index: number): Kind<F, B> => returned('parTraverse', f, f(items[index] as A, index))
    return wait((waiter, supervisor) => new Pool(defer, items.length, item, limit, waiter, supervisor))
  }

  return {
    parTraverse: (items, f, options = {}) =>
      badOptions(options) ??
      withItems('parTraverse', items, f, (all) => parTraverse(all, f, options.concurrency ?? Infinity)),
  }
}

/** `parTupled` and `parStruct`, from `parTraverse`. */
export function parallelProducts<F>(
  F: ConcurrentCore<F> & Pick<Concurrent<F>, 'parTraverse'>,
): Pick<Concurrent<F>, 'parTupled' | 'parStruct'> {
  const { tupled, struct } = productsBy(F, F.parTraverse, 'parTupled', 'parStruct')
  return { parTupled: tupled, parStruct: struct }
}
