import type { Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { type Bracket, type Finalizer, joinLinks, Outcome, tied, unwind } from '@polyfx/monad-error'

/** What one use of a Resource has acquired so far, and the linked fibers among that. */
export class FinalizerStack<F> {
  private finalizers: Finalizer<F>[] = []

  /** @param links Those of what is held further out. */
  constructor(
    private readonly F: Bracket<F>,
    public links?: Finalizer<F>['links'],
  ) {}

  get isEmpty(): boolean {
    return this.finalizers.length === 0
  }

  push(finalizer: Finalizer<F>): void {
    this.finalizers.push(finalizer)
  }

  link(links: Finalizer<F>['links']): void {
    this.links = joinLinks(this.links, links)
  }

  /** Puts all that `inner` holds on top. */
  adopt(inner: FinalizerStack<F>): void {
    if (!inner.isEmpty) this.push((outcome) => inner.release(outcome))
    this.link(inner.links)
  }

  /** `fa`, tied to every link that it has now. */
  tie<A>(fa: Kind<F, A>): Kind<F, A> {
    return tied(this.links, fa)
  }

  /** Takes what it holds now, and gives the effect that releases that, newest first. The caller must mask it. */
  release(ending: Outcome<unknown>): Kind<F, void> {
    const { F, finalizers } = this
    this.finalizers = []
    const all = (outcome: Outcome<unknown>): Kind<F, void> => {
      const unwinding = unwind(F, () => finalizers.pop(), outcome)
      // A finalizer that exits early, as with the `Left` of an EitherT, leaves the older ones to this.
      const leftovers = (end: Outcome<unknown>): Kind<F, void> =>
        finalizers.length > 0 ? all(outcome._tag === 'Completed' ? end : outcome) : F.unit
      return finalizers.length > 1 ? F.guaranteeCase(unwinding, leftovers) : unwinding
    }
    return all(ending)
  }

  /** `release`, for an outcome that a user gave. If it is none, all is released as after a failure, and this fails. */
  releaseAs(where: string, given: Outcome<unknown>): Kind<F, void> {
    if (['Completed', 'Failed', 'Cancelled'].includes(given?._tag)) return this.release(given)
    const error = expected(where, 'an Outcome, such as Outcome.failed(error)', given)
    return this.F.followedBy(this.release(Outcome.failed(error)), this.F.throwError(error))
  }
}

/** Gives a new stack at each run. */
export const newStack = <F>(F: Bracket<F>): Kind<F, FinalizerStack<F>> => F.map(F.unit, () => new FinalizerStack(F))

/**
 * Acquires all or nothing. If `acquire` fails or is cancelled, what it had got is released at once. Otherwise `keep`
 * takes over the finalizers, and no cancel can come between the two.
 */
export function acquireAll<F, A, B>(
  F: Bracket<F>,
  acquire: (held: FinalizerStack<F>) => Kind<F, A>,
  keep: (value: A, held: FinalizerStack<F>) => B,
): Kind<F, B> {
  return F.uncancellable((poll) => {
    const held = new FinalizerStack(F)
    // Only `guaranteeCase` hears of an early exit that no handler sees, such as the `Left` of an EitherT.
    const acquiring = F.guaranteeCase(poll(F.chain(F.of(held), acquire)), (end) =>
      end._tag === 'Completed' ? F.unit : held.release(end),
    )
    return F.map(acquiring, (value) => keep(value, held))
  })
}
