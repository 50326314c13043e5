import { type Kind, requireInstance } from '@polyfx/functor'
import { type Bracket, type MonadError, stackSafeMonadError } from '@polyfx/monad-error'
import type { FinalizerStack } from './finalizer-stack'
import type { Of, ResourceURI } from './kinds'
import { badCallback, isResource, lifted, ResourceImpl, resourceOf, resourceURI } from './resource-impl'

type Fix<F> = { readonly fix: <A>(fa: Of<F, A>) => ResourceImpl<F, A> }

/** See `Resource.monad`. */
export function monad<F>(F: Bracket<F>): MonadError<ResourceURI<F>> & Fix<F> {
  requireInstance('Resource.monad', F, 'Bracket')
  const fix = <A>(fa: Of<F, A>): ResourceImpl<F, A> => resourceOf(F, 'fix', fa)
  const M = stackSafeMonadError<ResourceURI<F>>({
    URI: resourceURI(F),
    isEffect: (value) => isResource(F, value),
    of: (a) => lifted(F, F.of(a)),
    throwError: (error) => lifted(F, F.throwError(error)),
    map: (fa, f) => resourceOf(F, 'Resource.map', fa).map(f),
    chain: (fa, f) => resourceOf(F, 'Resource.chain', fa).chain(f),
    handleErrorWith: (fa, f) => {
      const where = 'Resource.handleErrorWith'
      const source = resourceOf(F, where, fa)
      if (source !== fa) return source
      return (
        badCallback(F, where, f) ??
        new ResourceImpl(F, (held) =>
          F.handleErrorWith(source.whollyInto(held), (error) =>
            whileLinked(F, held, error, () => resourceOf(F, where, f(error)).into(held)),
          ),
        )
      )
    },
  })
  return {
    ...M,
    fix,
    fx: (body) => closing(F, M.fx, body),
    fxEither: (body) => closing(F, M.fxEither, body),
  }
}

/**
 * Runs the handler of `error`, unless a fiber that is linked further out has failed: it might retry for ever. An `error`
 * that is not the fiber's is then reported, as that of a race's loser is.
 */
function whileLinked<F, A>(
  F: Bracket<F>,
  held: FinalizerStack<F>,
  error: unknown,
  handle: () => Kind<F, A>,
): Kind<F, A> {
  if (!held.links) return handle()
  const check = F.guaranteeCase(held.tie(F.unit), (end) =>
    end._tag === 'Failed' && end.error !== error ? F.reportError(error) : F.unit,
  )
  return F.chain(check, handle)
}

/** A plain monad's `fx` knows nothing of cancellation. This closes its generator, so that `finally` runs. */
function closing<F, $, G extends Generator<unknown, unknown, unknown>, A>(
  F: Bracket<F>,
  fx: (body: ($: $) => G) => Of<F, A>,
  body: ($: $) => G,
): ResourceImpl<F, A> {
  return (
    badCallback(F, 'fx', body) ??
    new ResourceImpl(F, (held) => {
      let generator: G | undefined
      const close = F.map(F.unit, () => {
        if (generator?.return(undefined).done === false) {
          throw new Error('fx: a Resource bound in `finally` was not acquired, because the block was cancelled')
        }
      })
      const block = fx(($) => (generator = body($)))
      return F.onCancel(resourceOf(F, 'fx', block).into(held), close)
    })
  )
}
