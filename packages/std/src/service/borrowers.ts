import { type Waiter, WaitList } from '@polyfx/async'
import { done, type Outcome } from '@polyfx/monad-error'
import type { Contended } from '@polyfx/runtime'
import { Ticket } from '../coordination/ticket'

/** What a borrower is served: a member, or the failure that it gets in place of one. */
export type Serving<M> = Exclude<Outcome<M>, { _tag: 'Cancelled' }>

/** The pool, as its line sees it. */
interface Owner<M> extends Contended {
  /** Hears of each borrower that is cancelled, and gets what it had been served, if anything. */
  onCancel(serving: Serving<M> | undefined): void
}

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

  get wants(): Contended {
    return this.line.pool
  }

  claim(): M {
    const serving = this.serving as Serving<M>
    this.serving = undefined
    if (serving._tag === 'Failed') throw serving.error
    return serving.value
  }

  forfeit(): void {
    const { serving, line } = this
    this.serving = undefined
    if (this.isListed) line.size--
    else if (!serving) return
    this.leave()
    line.pool.onCancel(serving)
  }
}

/** The fibers that wait for a member of a pool, in order of arrival. */
export class Borrowers<M> {
  size = 0
  private readonly list = new WaitList<void, Borrower<M>>()
  /** Those whose member was invalidated before they could take it. They have waited longest. */
  private readonly returned = new WaitList<void, Borrower<M>>()

  constructor(readonly pool: Owner<M>) {}

  join(waiter: Waiter<void>, isAgain: boolean): Ticket<M> {
    this.size++
    return (isAgain ? this.returned : this.list).add(new Borrower(waiter, this))
  }

  /** Call it only if somebody waits. */
  serveFirst(serving: Serving<M>): void {
    const borrower = (this.returned.first ?? this.list.first) as Borrower<M>
    this.size--
    borrower.serving = serving
    borrower.answer(done)
  }
}
