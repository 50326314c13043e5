import { Queue, Resource, Semaphore } from '@polyfx/std'
import type { Eff, U } from '../erased'
import type { World } from '../programs/form'

/** The words of an invariant. What it opens it must close, once. */
export interface LedgerTools {
  /** Enters `thing` in the ledger when it is run, and gives it. */
  readonly open: (thing: string) => Eff<string>
  /** Strikes `thing` off when it is run. */
  readonly close: (thing: string) => Eff
  /** A wait in which a cancel can come, or a plain step if the instance cannot sleep. */
  readonly pause: Eff
  readonly Resource: typeof Resource
  /** A Resource that opens and closes `thing`, and pauses in both. */
  readonly held: (thing: string) => Resource<U, unknown>
  /** Lends a Semaphore of one permit, which counts as open unless it is free in the end. */
  readonly withSemaphore: (use: (semaphore: Semaphore<U>) => Eff) => Eff
  /** Lends a bounded Queue, and closes each item that is left in it in the end. */
  readonly withQueue: (capacity: number, use: (queue: Queue<U, string>) => Eff) => Eff
}

/** How often each thing was opened and closed in one run. */
export class Ledger {
  private readonly counts = new Map<string, { opened: number; closed: number }>()

  enter(event: 'opened' | 'closed', thing: string): void {
    const count = this.counts.get(thing) ?? { opened: 0, closed: 0 }
    count[event]++
    this.counts.set(thing, count)
  }

  /** What does not add up, in words. */
  get imbalances(): string[] {
    const times = (count: number): string => ['never', 'once', 'twice'][count] ?? `${count} times`
    return [...this.counts]
      .filter(([, { opened, closed }]) => opened !== closed)
      .map(([thing, { opened, closed }]) => `"${thing}" was opened ${times(opened)}, and closed ${times(closed)}`)
  }
}

/** The tools that write in `ledger`. `sleeps` says whether the instance can sleep on the kit's clock. */
export function ledgerTools({ F, log }: World, ledger: Ledger, sleeps: boolean): LedgerTools {
  const entering = (event: 'opened' | 'closed') => (thing: string) =>
    F.chain(F.of(thing), () => (ledger.enter(event, thing), log(`${event} ${thing}`), F.of(thing)))
  const open = entering('opened')
  const close = entering('closed')
  const pause = (): Eff => (sleeps ? F.sleep(1) : F.chain(F.unit, F.of))
  const drain = (queue: Queue<U, string>): Eff =>
    F.chain(queue.tryTake, (item) => (item._tag === 'None' ? F.unit : F.chain(close(item.value), () => drain(queue))))
  return {
    open,
    close,
    get pause() {
      return pause()
    },
    Resource,
    held: (thing) => Resource.make(F, F.followedBy(open(thing), pause()), () => F.followedBy(pause(), close(thing))),
    withSemaphore: (use) =>
      F.bracket(F.followedBy(open('permit'), Semaphore.make(F, 1)), use, ({ available }) =>
        F.chain(available, (free) => F.traverse(Array<string>(free).fill('permit'), close)),
      ),
    withQueue: (capacity, use) => F.bracket(Queue.bounded<U, string>(F, capacity), use, drain),
  }
}
