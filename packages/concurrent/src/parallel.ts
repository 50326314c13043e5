import type { Canceller, Waiter } from '@polyfx/async'
import { describe, guards, type Kind, productsBy } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore, ParOptions } from './concurrent'
import type { Supervisor } from './supervisor'

/** Tells the pool which item's fiber has ended. */
class Branch<F, B> implements Waiter<B> {
  constructor(
    private readonly pool: Pool<F, B>,
    private readonly index: number,
  ) {}

  resume(outcome: Outcome<B>): void {
    this.pool.finish(this.index, outcome)
  }
}

/**
 * One run of `parTraverse`. At most one branch is queued but not started, and it queues the next as it starts.
 * So a million items never hold up the event loop, and none starts after a failure.
 */
class Pool<F, B> implements Canceller {
  private readonly results: B[] = []
  private readonly fibers: (Canceller | undefined)[] = []
  private started = 0
  private running = 0
  private completed = 0
  private stopped = false
  private failure: Outcome<never> | undefined = undefined
  private readonly startNext: Kind<F, B>

  constructor(
    defer: Concurrent<F>['defer'],
    private readonly size: number,
    item: (index: number) => Kind<F, B>,
    private readonly limit: number,
    private readonly waiter: Waiter<B[]>,
    private readonly supervisor: Supervisor<F>,
  ) {
    this.startNext = defer(() => {
      const index = this.started++
      this.fill()
      return item(index)
    })
    this.fill()
    this.answerIfDone()
  }

  finish(index: number, outcome: Outcome<B>): void {
    this.fibers[index] = undefined
    this.running--
    if (outcome._tag === 'Completed') {
      this.results[index] = outcome.value
      this.completed++
      this.fill()
    } else if (outcome._tag === 'Failed') {
      if (this.failure) this.supervisor.runtime.reportError(outcome.error)
      this.failure ??= outcome
      this.cancel()
    }
    this.answerIfDone()
  }

  cancel(): void {
    if (this.stopped) return
    this.stopped = true
    for (const fiber of this.fibers) fiber?.cancel()
  }

  private fill(): void {
    const index = this.fibers.length
    if (this.stopped || index > this.started || index === this.size || this.running === this.limit) return
    this.running++
    this.results.push(undefined as B)
    this.fibers.push(this.supervisor.spawn(this.startNext, new Branch(this, index)))
  }

  private answerIfDone(): void {
    if (this.running > 0) return
    this.waiter.resume(
      this.completed === this.size ? Outcome.completed(this.results) : (this.failure ?? Outcome.cancelled),
    )
  }
}

/** `parTraverse`, from `spawn`. */
export function parallelTraversal<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'parTraverse'> {
  const { wait, defer } = F
  const { badFunction, badIterable, reject, returned } = guards(F)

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
      badIterable('parTraverse', items) ??
      badFunction('parTraverse', f) ??
      badOptions(options) ??
      parTraverse(Array.from(items), f, options.concurrency ?? Infinity),
  }
}

/** `parTupled` and `parStruct`, from `parTraverse`. */
export function parallelProducts<F>(
  F: ConcurrentCore<F> & Pick<Concurrent<F>, 'parTraverse'>,
): Pick<Concurrent<F>, 'parTupled' | 'parStruct'> {
  const { tupled, struct } = productsBy(F, F.parTraverse, 'parTupled', 'parStruct')
  return { parTupled: tupled, parStruct: struct }
}
