import type { Kind } from '@polyfx/functor'
import { done, type Finalizer, Outcome } from '@polyfx/monad-error'
import { badFunction, expected, returned } from '../core/checks'
import { withLinksOf } from '../core/lease'
import type { Machine, Plan } from '../core/machine'
import { type BufferedItem, OperatorScope } from '../core/operator-scope'
import { awaited, type Cut, SKIP, type Stage, tellCut } from '../core/parts'
import { failing, suspend } from '../core/plans'
import { Producer } from '../core/producer'
import { Signal } from '../core/signal'

const NAME = 'Stream.broadcast'

/** One function's place in a broadcast. */
interface Branch<F> {
  readonly arrived: Signal<F>
  next: BufferedItem<F> | undefined
  isAsking: boolean
  hasBegun: boolean
  /** Whether its effect has ended. */
  hasEnded: boolean
  /** The leases of items that it has not finished. Whether it handles the failure is known only when it ends. */
  readonly kept: Finalizer<F>[]
}

/** One run of a broadcast. The source is read when every branch that is still there has asked for an item. */
class Broadcast<F> {
  private readonly scope: OperatorScope<F>
  private readonly producer: Producer<F>
  private readonly branches = new Set<Branch<F>>()
  /** How the source has ended. */
  private ending: { readonly outcome: Outcome<unknown>; readonly cut: Cut | undefined } | undefined = undefined
  /** The branches that were there when the source failed. */
  private finishing: Branch<F>[] = []
  private readonly finished: Signal<F>
  private isCancelled = false
  /** The first failure of a function. */
  private failure: Extract<Outcome<never>, { _tag: 'Failed' }> | undefined = undefined

  constructor(
    private readonly run: Machine<F>,
    out: Stage,
    source: Plan<F>,
    consumers: ReadonlyArray<(plan: Plan<F>) => Kind<F, unknown>>,
  ) {
    const { F } = run
    this.finished = new Signal(F, NAME)
    const scope = (this.scope = new OperatorScope(run, out, NAME, () => this.finish()))
    const producer = (this.producer = new Producer(run, NAME, source, (item) => this.accept(item)))
    producer.beginPaused()
    producer.onLastItem = (outcome) => this.end(outcome)
    const working = consumers.map((consume) => this.working(consume))
    const launching = scope.spawning((supervisor) => scope.launch(supervisor, producer))
    const all = F.parTraverse(working, (work) => work)
    // The branches must know a cancel of the whole from one of their own, such as a timeout.
    const watched = F.wait((waiter, supervisor) => {
      const fiber = supervisor.spawn(
        all,
        awaited((outcome) => waiter.resume(outcome)),
      )
      return { waitsOn: NAME, cancel: () => ((this.isCancelled = true), scope.halt(), fiber.cancel()) }
    })
    run.await(F.followedBy(launching, watched), out)
  }

  private get isFinishing(): boolean {
    return this.finishing.some(({ hasEnded }) => !hasEnded)
  }

  /** A failure that the functions were given was theirs to handle. */
  private finish(): unknown {
    if (this.scope.failureSeen) this.scope.failure = undefined
    return this.scope.end()
  }

  private working(consume: (plan: Plan<F>) => Kind<F, unknown>): Kind<F, unknown> {
    const { F } = this.run
    const branch: Branch<F> = {
      arrived: new Signal(F, NAME),
      next: undefined,
      isAsking: false,
      hasBegun: false,
      hasEnded: false,
      kept: [],
    }
    this.branches.add(branch)
    const consuming = F.guarantee(
      F.defer(() => consume(this.planOf(branch))),
      F.later(() => {
        branch.hasEnded = true
        if (!this.isFinishing) this.finished.notify()
      }),
    )
    const settled = (error: unknown): Kind<F, unknown> => {
      if (this.failure && this.failure.error === error) return F.unit
      this.failure ??= { _tag: 'Failed', error }
      this.scope.halt()
      // The source's failure reaches them all, and must not cancel those that are still at the items before it.
      const isSources = this.ending?.outcome._tag === 'Failed' && this.ending.outcome.error === error
      if (!isSources || !this.isFinishing) return F.throwError(error)
      return F.followedBy(this.finished.next(), F.throwError(error))
    }
    // Masked, or a cancel during that wait would hide the failure.
    const once = F.uncancellable((poll) => F.handleErrorWith(poll(consuming), settled))
    return F.guaranteeCase(once, (outcome) => {
      if (!this.failure) this.leave(branch)
      const left = [...branch.kept, ...(branch.next?.giveBack ? [branch.next.giveBack] : [])]
      branch.next = undefined
      this.branches.delete(branch)
      return F.traverse(left, (giveBack) => this.returning(giveBack, this.failure ?? outcome))
    })
  }

  private planOf(branch: Branch<F>): Plan<F> {
    return suspend(({ waitsForCloses }) => {
      if (branch.hasBegun || !this.branches.has(branch)) {
        throw new TypeError(`${NAME}: a function can run its stream only once, and only before its own effect ends`)
      }
      branch.hasBegun = true
      this.producer.run.waitsForCloses &&= waitsForCloses
      return {
        open: (run, out) => void (run.push(out, () => this.pull(branch, run, out)).halt = () => this.leave(branch)),
      }
    })
  }

  private pull(branch: Branch<F>, run: Machine<F>, out: Stage): unknown {
    const { next } = branch
    const { ending } = this
    branch.next = undefined
    if (next) {
      const { item, cut, giveBack } = next
      const lent = (outcome: Outcome<unknown>): Kind<F, unknown> => {
        const isFine =
          outcome._tag === 'Completed' || (outcome._tag === 'Cancelled' && !this.isCancelled && !this.failure)
        return isFine
          ? this.returning(giveBack as Finalizer<F>, done)
          : (branch.kept.push(giveBack as Finalizer<F>), run.F.unit)
      }
      tellCut(out, cut)
      run.guard(out, giveBack && withLinksOf(giveBack, lent))
      return item
    }
    if (!ending) {
      const arrival = branch.arrived.next()
      branch.isAsking = true
      this.readIfAllAsk()
      return run.await(arrival, out)
    }
    run.pop()
    tellCut(out, ending.cut)
    if (ending.outcome._tag !== 'Failed') return SKIP
    this.scope.failureSeen = true
    throw ending.outcome.error
  }

  private accept(item: unknown): void {
    const cut = this.scope.takeCut()
    this.producer.pause()
    for (const branch of this.branches) {
      branch.next = { item, cut, giveBack: this.producer.run.borrow() }
      branch.isAsking = false
      branch.arrived.notify()
    }
  }

  /** A close that fails here is the source's failure, and not that of the branch which happened to be the last. */
  private returning(giveBack: Finalizer<F>, outcome: Outcome<unknown>): Kind<F, unknown> {
    return this.run.F.handleError(giveBack(outcome), (error) => {
      this.scope.fail(error)
      this.scope.halt()
      this.end(Outcome.failed(error))
    })
  }

  private end(outcome: Outcome<unknown>): void {
    if (outcome._tag === 'Cancelled' || this.ending?.outcome._tag === 'Failed') return
    this.ending = { outcome, cut: this.scope.takeCut() }
    if (outcome._tag === 'Failed') this.finishing = [...this.branches]
    for (const { arrived } of this.branches) arrived.notify()
  }

  private leave(branch: Branch<F>): void {
    if (!this.branches.delete(branch)) return
    if (this.branches.size === 0) this.scope.halt()
    else this.readIfAllAsk()
  }

  private readIfAllAsk(): void {
    for (const { isAsking } of this.branches) if (!isAsking) return
    this.producer.room.notify()
  }
}

/** See `Stream#broadcast`. Its one item is the results. `streamOf` makes what each function is given. */
export function broadcast<F>(
  source: Plan<F>,
  fs: ReadonlyArray<(stream: never) => Kind<F, unknown>>,
  streamOf: (plan: Plan<F>) => unknown,
): Plan<F> {
  if (fs.length === 0) return failing(expected('broadcast', 'at least one function', undefined))
  return (
    fs.map((f) => badFunction<F>('broadcast', f)).find(Boolean) ?? {
      open: (run, out) => {
        const consumers = fs.map((f) => (plan: Plan<F>) => returned(run.F, 'broadcast', f, f(streamOf(plan) as never)))
        void new Broadcast(run, out, source, consumers)
      },
    }
  )
}
