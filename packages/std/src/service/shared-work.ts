import type { Canceller, Waiter } from '@polyfx/async'
import { type Caller, type Keeper, SingleFlight, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { type Contended, currentFiber, type FiberContext } from '@polyfx/runtime'

type AnyWork = SharedWork<unknown, unknown>

/** The work that is under way, by its fibers. */
const workOfFiber = /* @__PURE__ */ new WeakMap<object, AnyWork>()

/** The waits that cannot end before each of their children has. A `timeout` or a `race` has another way out. */
const NEEDS_CHILDREN = ['parTraverse', 'stuckMs']

/** The work that cannot end before `fiber` goes on. */
function workNeeding(fiber: FiberContext<unknown> | undefined): AnyWork | undefined {
  while (fiber?.awaitedBy && NEEDS_CHILDREN.includes(fiber.awaitedBy.wait?.waitsOn as string)) fiber = fiber.awaitedBy
  return fiber && workOfFiber.get(fiber)
}

/** A Cache's lookup or a Batcher's load. A dump names it to its callers, and one that would wait for itself fails. */
export class SharedWork<F, A> extends SingleFlight<F, A> implements Contended {
  /** Its own calls of shared work. Those that are still listed are what it waits for. */
  private calls: Caller<unknown, unknown>[] = []

  constructor(
    keeper: Keeper<A>,
    private readonly role: string,
  ) {
    super(keeper)
  }

  override join(
    waiter: Waiter<A>,
    supervisor: Supervisor<F>,
    fa: Kind<F, A>,
    where: string,
    afresh = false,
  ): Caller<F, A> {
    const asker = workNeeding(currentFiber())
    if (asker && this.fiber && this.waitsFor(asker)) {
      const through = 'itself, or through other keys or the load of a Batcher'
      throw new Error(`${where}: a lookup asked for its own key, ${through}, and would wait for ever`)
    }
    const caller = super.join(waiter, supervisor, fa, where, afresh)
    if (asker?.calls.at(-1)?.isListed === false) asker.calls.pop()
    asker?.calls.push(caller as Caller<unknown, unknown>)
    return Object.assign(caller, { wants: this })
  }

  holders(): Array<Canceller | undefined> {
    return [this.fiber]
  }

  protected override start(starter: Caller<F, A>): void {
    super.start(starter, this.role)
    workOfFiber.set(this.fiber as Canceller, this as AnyWork)
  }

  protected override end(outcome: Outcome<A>, starter: Caller<F, A>): void {
    workOfFiber.delete(this.fiber as Canceller)
    this.calls = []
    super.end(outcome, starter)
  }

  /** Whether this cannot end before `other` has. */
  private waitsFor(other: AnyWork): boolean {
    const found = new Set([this as AnyWork])
    for (const work of found) {
      if (work === other) return true
      for (const call of work.calls) if (call.isListed) found.add(call.flight as AnyWork)
    }
    return false
  }
}
