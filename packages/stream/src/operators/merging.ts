import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Deque, limit } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { badFunction, badOptions, planOf } from '../core/checks'
import { withLinksOf } from '../core/lease'
import type { Machine, Plan } from '../core/machine'
import { type BufferedItem, OperatorScope } from '../core/operator-scope'
import { Cut, SKIP, type Stage } from '../core/parts'
import { fromArray, suspend } from '../core/plans'
import { Producer } from '../core/producer'
import type { MergeMapOptions } from '../options'

type Inner<F> = (item: never) => Plan<F>

/** One run of several streams at once. Each pauses after an item, until downstream has done with that item. */
class Merge<F> {
  private readonly ready = new Deque<{ readonly buffered: BufferedItem<F>; readonly from: Producer<F> }>()
  private readonly inners = new Set<Producer<F>>()
  private readonly scope: OperatorScope<F>
  private readonly outer: Producer<F>
  private served: Producer<F> | undefined = undefined

  /** @param width How many inner streams may run, or `'switch'` for each to replace the last. */
  constructor(
    private readonly run: Machine<F>,
    out: Stage,
    private readonly name: string,
    source: Plan<F>,
    private readonly inner: Inner<F>,
    private readonly width: number | 'switch',
  ) {
    this.scope = new OperatorScope(run, out, name, () => this.pull())
    const accept = (item: unknown): void => void this.outer.run.await(this.admit(item), this.outer.sink)
    this.outer = this.scope.produce(source, accept, () => this.stopIfFailed())
    // An inner stream may hold its item until the next one comes, so that must not wait for it.
    if (width === 'switch') this.outer.run.waitsForCloses = false
  }

  private pull(): unknown {
    this.served?.room.notify()
    const next = this.ready.size > 0 ? this.ready.shift() : undefined
    this.served = next?.from
    if (next && this.width === 'switch') this.outer.room.notify()
    return next ? this.scope.deliver(next.buffered) : this.scope.waitOrEnd()
  }

  /** Starts the stream of an outer item, and ends when the next outer item may be read. */
  private admit(item: unknown): Kind<F, unknown> {
    const { F } = this.run
    const { width, inners, ready } = this
    const until = (clear: () => boolean): Kind<F, unknown> =>
      F.defer(() => (clear() ? F.of(SKIP) : F.followedBy(this.outer.room.next(), until(clear))))
    const starting = this.scope.spawning((supervisor) => this.start(item, supervisor))
    const hasRoom = (): boolean => (width === 'switch' ? inners.size + ready.size === 0 : inners.size < width)
    if (width !== 'switch') return F.followedBy(starting, until(hasRoom))
    const isCut = inners.size > 0
    for (const replaced of inners) replaced.stop(Outcome.cancelled)
    // A replaced stream leaves its last item behind, and with a slow consumer those would pile up.
    return F.chain(until(hasRoom), () => (isCut && this.scope.noteCut(Cut.Restart), starting))
  }

  private start(item: unknown, supervisor: Supervisor<F>): void {
    const { scope, outer } = this
    const plan = suspend(() => this.inner(item as never))
    const producer: Producer<F> = new Producer(this.run, this.name, plan, (item) => {
      this.ready.push({ buffered: scope.keep(item, producer), from: producer })
      producer.pause()
      scope.changed.notify()
    })
    const giveBack = outer.run.borrow()
    // To be replaced is a cancel of the inner stream alone. If the whole is cancelled, `ending` says so.
    const told = (outcome: Outcome<unknown>): Outcome<unknown> =>
      outcome._tag === 'Cancelled' ? (scope.ending ?? done) : outcome
    const closing = giveBack && withLinksOf(giveBack, (outcome) => giveBack(told(outcome)))
    producer.run.guard(producer.sink, closing)
    this.inners.add(producer)
    scope.launch(supervisor, producer, () => {
      this.inners.delete(producer)
      this.stopIfFailed()
      outer.room.notify()
    })
  }

  private stopIfFailed(): void {
    if (this.scope.failure) this.scope.stop(this.scope.failure)
  }
}

const flatten = <F>(where: string, source: Plan<F>, f: (item: never) => unknown, width: number | 'switch'): Plan<F> =>
  badFunction(where, f) ?? {
    open: (run, out) =>
      void new Merge(run, out, `Stream.${where}`, source, (item) => planOf(run.F, where, f(item), f), width),
  }

/** See `Stream#merge`. */
export const merge = <F>(sides: ReadonlyArray<Plan<F>>): Plan<F> => ({
  open: (run, out) => void new Merge(run, out, 'Stream.merge', fromArray(sides), (side) => side, Infinity),
})

/** See `Stream#mergeMap`. */
export const mergeMap = <F>(source: Plan<F>, f: (item: never) => unknown, options: MergeMapOptions): Plan<F> =>
  badOptions('mergeMap', options, { concurrency: limit(1) }) ?? flatten('mergeMap', source, f, options.concurrency)

/** See `Stream#switchMap`. */
export const switchMap = <F>(source: Plan<F>, f: (item: never) => unknown): Plan<F> =>
  flatten('switchMap', source, f, 'switch')
