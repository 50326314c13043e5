import { guardsOf, type Kind } from '@polyfx/functor'
import { type Copy, expected, isCompatible, thisCopy, twoCopies, uriOf, uriOver } from '@polyfx/kernel'
import type { Bound, Step } from '@polyfx/monad'
import { type Bracket, type BracketArgs, type BracketBinder, done, type Outcome } from '@polyfx/monad-error'
import { keepContext } from '@polyfx/runtime'
import { acquireAll, type FinalizerStack, newStack } from './finalizer-stack'
import type { Allocated, Of, ReleaseCase, ResourceURI } from './kinds'

/** The run-time URI of the Resources of `F`. */
export const resourceURI = <F>(F: Bracket<F>): ResourceURI<F> => uriOver('Resource', F.URI) as ResourceURI<F>

/**
 * The one implementation of `Resource`: an effect that pushes a finalizer for each thing that it acquires. The list
 * is flat and each step is a `chain` of `F`, so no nesting of Resources grows the call stack.
 */
export class ResourceImpl<F, A> implements Of<F, A> {
  declare readonly _A: A

  constructor(
    readonly F: Bracket<F>,
    private readonly acquire: (held: FinalizerStack<F>) => Kind<F, A>,
  ) {}

  get _URI(): ResourceURI<F> {
    return resourceURI(this.F)
  }

  get _copy(): Copy {
    return thisCopy
  }

  /** Acquires, and pushes the finalizers on `held`. After a failure or a cancel some may be there too. */
  into(held: FinalizerStack<F>): Kind<F, A> {
    return this.F.chain(this.F.of(held), this.acquire)
  }

  /** Like `into`, but a failure or a cancel leaves `held` as it was. */
  whollyInto(held: FinalizerStack<F>): Kind<F, A> {
    const acquire = (own: FinalizerStack<F>): Kind<F, A> => (own.link(held.links), this.acquire(own))
    return acquireAll(this.F, acquire, (value, own) => (held.adopt(own), value))
  }

  use<B>(f: (a: A) => Kind<F, B>): Kind<F, B> {
    const { F } = this
    const { badFunction, returned } = guardsOf(F)
    return (
      badFunction('Resource.use', f) ??
      F.bracketCase(
        newStack(F),
        (held) => {
          const body = (a: A): Kind<F, B> => returned('Resource.use', f, f(a))
          return F.chain(this.acquire(held), (a) => (held.links ? held.tie(F.chain(F.of(a), body)) : body(a)))
        },
        (held, outcome) => held.release(outcome),
      )
    )
  }

  map<B>(f: (a: A) => B): ResourceImpl<F, B> {
    return badCallback(this.F, 'Resource.map', f) ?? new ResourceImpl(this.F, (held) => this.F.map(this.into(held), f))
  }

  chain<B>(f: (a: A) => Of<F, B>): ResourceImpl<F, B> {
    const { F } = this
    return (
      badCallback(F, 'Resource.chain', f) ??
      new ResourceImpl(F, (held) =>
        F.chain(this.into(held), (a) => resourceOf(F, 'Resource.chain', f(a)).acquire(held)),
      )
    )
  }

  hold($: BracketBinder<F>): Bound<F, A> {
    if (typeof $?.bracket !== 'function') throw expected('Resource.hold', 'the $ of the F.fx block that it is in', $)
    return { [Symbol.iterator]: () => this.holding($) }
  }

  get allocate(): Kind<F, Allocated<F, A> & ReleaseCase<F>> {
    const { F } = this
    return acquireAll(F, this.acquire, (value, held) => {
      const asAcquired = keepContext(F, 'Resource.allocate')
      const releaseCase = (outcome: Outcome<unknown>): Kind<F, void> =>
        F.uncancellable(() => asAcquired(held.releaseAs('releaseCase', outcome)))
      // So a stream that holds this as its `Finalizer` has the links too.
      if (held.links) Object.assign(releaseCase, { links: held.links })
      return { value, release: releaseCase(done), releaseCase }
    })
  }

  private *holding($: BracketBinder<F>): Generator<Step<F>, A, unknown> {
    const { F } = this
    const held = yield* $.bracket(newStack(F), (held, outcome) => held.release(outcome))
    const value = yield* $(this.whollyInto(held))
    const bracket = $.bracket as (...held: Array<BracketArgs<F>[keyof BracketArgs<F>]>) => Bound<F, unknown>
    const tie: BracketArgs<F>['around'] = (rest) => held.tie(rest)
    if (held.links) yield* bracket(F.unit, () => F.unit, tie)
    return value
  }
}

/** A Resource with nothing to release. */
export const lifted = <F, A>(F: Bracket<F>, fa: Kind<F, A>): ResourceImpl<F, A> => new ResourceImpl(F, () => fa)

/** Whether `value` is a Resource of `F`, from this copy of polyfx or a compatible one. */
export const isResource = <F>(F: Bracket<F>, value: unknown): value is ResourceImpl<F, unknown> =>
  value instanceof ResourceImpl ? value.F.URI === F.URI : isCompatible(value) && uriOf(value) === resourceURI(F)

/** `value` as the Resource that it should be, or else one that fails with a `TypeError`. */
export function resourceOf<F, A>(F: Bracket<F>, where: string, value: Of<F, A>): ResourceImpl<F, A> {
  if (isResource(F, value)) return value as ResourceImpl<F, A>
  const remedy =
    uriOf(value) === resourceURI(F)
      ? `. ${twoCopies(value)}`
      : F.isEffect(value)
        ? '. Wrap an effect with Resource.lift.'
        : ''
  return lifted(F, F.throwError(expected(where, `a Resource of ${String(F.URI)}`, value, remedy)))
}

/** A failing Resource if `f` is not a function. */
export function badCallback<F>(F: Bracket<F>, where: string, f: unknown): ResourceImpl<F, never> | undefined {
  const failure = typeof f === 'function' ? undefined : guardsOf(F).badFunction(where, f)
  return failure && lifted(F, failure)
}
