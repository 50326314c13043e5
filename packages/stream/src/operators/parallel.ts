import type { Canceller, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { anything, callback, Deque, isPromiseOrEffect, limit, optional } from '@polyfx/kernel'
import { type Outcome, tied } from '@polyfx/monad-error'
import { badFunction, badOptions, expected, returned } from '../core/checks'
import type { Machine, Plan } from '../core/machine'
import { type BufferedItem, OperatorScope } from '../core/operator-scope'
import { SKIPPED, type Stage } from '../core/parts'
import { failing } from '../core/plans'
import type { Producer } from '../core/producer'
import { Signal } from '../core/signal'
import type { MapEffectOptions } from '../options'
import { mapInTurn } from './items'

type Work<F> = (item: never) => Kind<F, unknown>

/** The work on one item. Its result takes the item's place in `buffered`. */
interface Job<F> {
  readonly index: number
  readonly buffered: BufferedItem<F>
  fiber: Canceller | undefined
  succeeded: boolean
  /** The one that began after it, kept only while the order matters. */
  next: Job<F> | undefined
  readonly key: unknown
  /** Lets the next job of its key begin. */
  successor: Signal<F> | undefined
}

/** One run of a concurrent `mapEffect`. An item holds one of the `limit` places until downstream takes its result. */
class ParallelMap<F> {
  /** In order: every job. Otherwise: those that have succeeded. */
  private readonly line = new Deque<Job<F>>()
  /** The last job of each key that has any under way. */
  private readonly lastOfKey = new Map<unknown, Job<F>>()
  private readonly scope: OperatorScope<F>
  private readonly producer: Producer<F>
  private newest: Job<F> | undefined = undefined
  private started = 0
  private delivered = 0
  private failedAt = Infinity

  constructor(
    private readonly run: Machine<F>,
    out: Stage,
    source: Plan<F>,
    private readonly work: Work<F>,
    private readonly limit: number,
    private readonly ordered: boolean,
    private readonly keyOf: ((item: never) => unknown) | undefined,
  ) {
    this.scope = new OperatorScope(run, out, 'Stream.mapEffect', () => this.pull())
    this.producer = this.scope.produce(source, (item) => {
      const starting = run.F.wait((waiter, supervisor) => this.start(item, waiter, supervisor))
      this.producer.run.await(starting, this.producer.sink)
    })
  }

  private pull(): unknown {
    const { scope } = this
    const job = this.line.size > 0 ? this.line.first : undefined
    // After a failure the source is not waited for here. It may be acquiring what the failed item still holds.
    if (!job?.succeeded) return this.failedAt < Infinity && !scope.working ? scope.end() : scope.waitOrEnd()
    this.line.shift()
    job.next = undefined
    this.delivered++
    this.producer.room.notify()
    return scope.deliver(job.buffered)
  }

  private start(item: unknown, waiter: Waiter<unknown>, supervisor: Supervisor<F>): Canceller | void {
    const { scope, producer, work } = this
    const { F } = this.run
    const key = this.keyOf?.(item as never)
    if (isPromiseOrEffect(key)) throw expected('mapEffect', 'keyOf to give a plain key', key)
    const buffered = scope.keep(undefined, producer)
    const job: Job<F> = {
      index: this.started++,
      buffered,
      fiber: undefined,
      succeeded: false,
      next: undefined,
      key,
      successor: undefined,
    }
    if (this.ordered) {
      if (this.newest && this.line.size > 0) this.newest.next = job
      this.line.push((this.newest = job))
    }
    const own = F.defer(() => returned(F, 'mapEffect', work, work(item as never)))
    const working = this.keyOf ? this.inTurn(job, own) : own
    job.fiber = scope.spawn(supervisor, tied(buffered.giveBack?.links, working), (outcome) => this.finish(job, outcome))
    return this.started - this.delivered < this.limit ? waiter.resume(SKIPPED) : producer.room.park(waiter)
  }

  /** A job whose forerunner fails never begins: it is a later one, and is cancelled. */
  private inTurn(job: Job<F>, work: Kind<F, unknown>): Kind<F, unknown> {
    const { F } = this.run
    const before = this.lastOfKey.get(job.key)
    this.lastOfKey.set(job.key, job)
    if (!before) return work
    before.successor = new Signal(F, 'an earlier item of its key')
    return F.followedBy(before.successor.next(), work)
  }

  private finish(job: Job<F>, outcome: Outcome<unknown>): void {
    job.fiber = undefined
    if (this.keyOf && !job.successor) this.lastOfKey.delete(job.key)
    if (outcome._tag === 'Completed') {
      job.buffered.item = outcome.value
      job.succeeded = true
      if (!this.ordered) this.line.push(job)
      job.successor?.notify()
    } else if (outcome._tag === 'Failed' && !this.ordered) {
      this.scope.fail(outcome.error)
      this.failedAt = job.index
      this.scope.stop(outcome)
    } else if (outcome._tag === 'Failed') {
      // The items before it are still wanted, and if one of them fails, then that is the stream's failure.
      this.scope.fail(outcome.error, job.index < this.failedAt)
      this.failedAt = Math.min(this.failedAt, job.index)
      this.producer.stop(outcome)
      for (let later = job.next; later; later = later.next) later.fiber?.cancel()
    }
  }
}

/** See `Stream#mapEffect`. */
export function mapEffect<F>(source: Plan<F>, f: Work<F>, options: MapEffectOptions<never> = {}): Plan<F> {
  const rules = { concurrency: optional(limit(1)), ordered: anything, keyOf: optional(callback) }
  const bad = badFunction<F>('mapEffect', f) ?? badOptions('mapEffect', options, rules)
  if (bad) return bad
  const { concurrency = 1, ordered = true, keyOf } = options
  if (typeof ordered !== 'boolean') return failing(expected('mapEffect', 'ordered to be true or false', ordered))
  if (concurrency === 1) return mapInTurn('mapEffect', source, f)
  return { open: (run, out) => void new ParallelMap(run, out, source, f, concurrency, ordered, keyOf) }
}
