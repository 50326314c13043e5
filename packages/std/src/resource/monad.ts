import type { Kind, ValuesOf } from '@polyfx/functor'
import type { Binder, Step } from '@polyfx/monad'
import { type Bracket, makeMonadError, type MonadError } from '@polyfx/monad-error'
import { badCallback, isRecipe, lifted, Recipe, recipeOf, resourceURI } from './recipe'
import { requireInstance } from '../require-instance'
import type { Resource, ResourceURI } from './resource'

type Of<F, A> = Kind<ResourceURI<F>, A>

/**
 * Resources as a `MonadError`, whose failures are those of acquiring. Before a handler runs, the part that failed
 * has released what it had acquired. The common members give a `Resource`; for the others there is `fix`.
 */
export interface ResourceMonad<F> extends MonadError<ResourceURI<F>> {
  readonly of: <A>(a: A) => Resource<F, A>
  readonly map: <A, B>(fa: Of<F, A>, f: (a: A) => B) => Resource<F, B>
  readonly chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) => Resource<F, B>
  readonly tupled: <T extends ReadonlyArray<Of<F, unknown>>>(...fas: T) => Resource<F, ValuesOf<T>>
  readonly struct: <T extends { readonly [K in keyof T]: Of<F, unknown> }>(fas: T) => Resource<F, ValuesOf<T>>
  readonly traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Of<F, B>) => Resource<F, B[]>
  readonly handleErrorWith: <A, B = A>(fa: Of<F, A>, f: (error: unknown) => Of<F, B>) => Resource<F, A | B>
  readonly fx: <A>(body: ($: Binder<ResourceURI<F>>) => Generator<Step<ResourceURI<F>>, A, unknown>) => Resource<F, A>
  /** Gives the result of any other member its methods back. It changes only the type. */
  readonly fix: <A>(fa: Of<F, A>) => Resource<F, A>
}

/** See `Resource.monad`. */
export function monad<F>(F: Bracket<F>): ResourceMonad<F> {
  requireInstance('Resource.monad', F, 'Bracket')
  const fix = <A>(fa: Of<F, A>): Resource<F, A> => recipeOf(F, 'fix', fa)
  const M = makeMonadError<ResourceURI<F>>({
    URI: resourceURI(F),
    isEffect: (value) => isRecipe(F, value),
    of: (a) => lifted(F, F.of(a)),
    throwError: (error) => lifted(F, F.throwError(error)),
    map: (fa, f) => recipeOf(F, 'Resource.map', fa).map(f),
    chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) =>
      recipeOf(F, 'Resource.chain', fa).chain(f as (a: A) => Resource<F, B>),
    handleErrorWith: (fa, f) => {
      const where = 'Resource.handleErrorWith'
      const source = recipeOf(F, where, fa)
      if (source !== fa) return source
      return (
        badCallback(F, where, f) ??
        new Recipe(F, (held) =>
          F.handleErrorWith(source.whollyInto(held), (error) => recipeOf(F, where, f(error)).into(held)),
        )
      )
    },
  })
  const instance: MonadError<ResourceURI<F>> & Pick<ResourceMonad<F>, 'fix'> = {
    ...M,
    fix,
    fx: (body) => closing(F, M.fx, body),
    fxEither: (body) => closing(F, M.fxEither, body),
  }
  // Every effect of this instance is a Recipe, which is what the narrower types say.
  return instance as ResourceMonad<F>
}

/** A plain monad's `fx` knows nothing of cancellation. This closes its generator, so that `finally` runs. */
function closing<F, $, G extends Generator<unknown, unknown, unknown>, A>(
  F: Bracket<F>,
  fx: (body: ($: $) => G) => Of<F, A>,
  body: ($: $) => G,
): Resource<F, A> {
  return (
    badCallback(F, 'fx', body) ??
    new Recipe(F, (held) => {
      let generator: G | undefined
      const close = F.map(F.unit, () => {
        if (generator?.return(undefined).done === false) {
          throw new Error('fx: a Resource bound in `finally` was not acquired, because the block was cancelled')
        }
      })
      const block = fx(($) => (generator = body($)))
      return F.onCancel(recipeOf(F, 'fx', block).into(held), close)
    })
  )
}
