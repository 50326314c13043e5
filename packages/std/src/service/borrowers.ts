import { type Waiter, WaitList } from '@polyfx/async'
import { done, type Outcome } from '@polyfx/monad-error'
import { Ticket } from '../coordination/ticket'

/** What a borrower is served: a member, or the failure that it gets in place of one. */
export type Serving<M> = Exclude<Outcome<M>, { _tag: 'Cancelled' }>

class Borrower<M> extends Ticket<M> {
  serving: Serving<M> | undefined = undefined

  constructor(
    waiter: Waiter<void>,
    private readonly line: Borrowers<M>,
  ) {
    super(waiter)
  }

  get waitsOn(): string {
    return 'Pool.get'
  }

  claim(): M {
    const serving = this.serving as Serving<M>
    if (serving._tag === 'Failed') throw serving.error
    return serving.value
  }

  forfeit(): void {
    const { serving, line } = this
    this.serving = undefined
    if (this.isListed) line.size--
    else if (!serving) return
    this.leave()
    line.onCancel(serving)
  }
}

/** The fibers that wait for a member of a pool, in order of arrival. */
export class Borrowers<M> {
  size = 0
  private readonly list = new WaitList<void, Borrower<M>>()

  /** @param onCancel Hears of each borrower that is cancelled, and gets what it had been served, if anything. */
  constructor(readonly onCancel: (serving: Serving<M> | undefined) => void) {}

  join(waiter: Waiter<void>): Ticket<M> {
    this.size++
    return this.list.add(new Borrower(waiter, this))
  }

  /** Call it only if somebody waits. */
  serveFirst(serving: Serving<M>): void {
    const borrower = this.list.first as Borrower<M>
    this.size--
    borrower.serving = serving
    borrower.answer(done)
  }
}
