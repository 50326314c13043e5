import type { Canceller } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { LinkedList, ListNode } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import type { AwaitedExit, Supervisor } from './supervisor'

/** Hears of the end of a group's fiber, once that has left the group. Any `Waiter` is one. */
export interface ChildExit<A> {
  /** As in `AwaitedExit`. */
  readonly isAwaited?: boolean
  /** As in `NamedExit`. */
  readonly role?: string | undefined
  resume(outcome: Outcome<A>, index: number): void
}

/** One fiber of a group. To cancel one that has ended does nothing. */
class Child<A> extends ListNode implements AwaitedExit<A>, Canceller {
  fiber: Canceller | undefined = undefined

  constructor(
    private readonly group: FiberGroup,
    readonly onExit: ChildExit<A>,
    private readonly index: number,
  ) {
    super()
  }

  get isAwaited(): boolean {
    return this.onExit.isAwaited === true
  }

  get role(): string | undefined {
    return this.onExit.role
  }

  /** The group no longer counts or cancels it. Its `onExit` is still told. */
  override leave(): void {
    if (this.isListed) this.group.size--
    super.leave()
  }

  resume(outcome: Outcome<A>): void {
    this.leave()
    this.onExit.resume(outcome, this.index)
  }

  cancel(): void {
    this.fiber?.cancel()
  }
}

/** Fibers that are counted and cancelled together. Each is in the group from its start until its finalizers have run. */
export class FiberGroup extends LinkedList<Child<never>> {
  size = 0

  // Spelt out, as the constructor that the compiler would write spreads its arguments, which is slow.
  constructor() {
    super()
  }

  /** Starts a fiber. `index` is handed back to `onExit`, so that one object can hear of them all. */
  spawn<F, A>(supervisor: Supervisor<F>, fa: Kind<F, A>, onExit: ChildExit<A>, index: number = 0): Canceller {
    const child = new Child(this, onExit, index)
    this.add(child)
    this.size++
    return (child.fiber = supervisor.spawn(fa, child))
  }

  /** Asks each fiber to stop, oldest first. One may end within the call. */
  cancel(): void {
    if (this.size === 1) this.first?.cancel()
    else if (this.size > 1) for (const child of this.toArray()) child.cancel()
  }
}
