import type { Concurrent, ParOptions } from '@polyfx/concurrent'
import { type Applicative, guards, type Kind, requireInstance } from '@polyfx/functor'

/** What {@link applicativePar} returns: the members that fp-ts asks of an Applicative. */
export type ApplicativePar<F> = Pick<Applicative<F>, 'URI' | 'of' | 'map' | 'ap'>

/** How an effect was made from the one `before` it: by `ap` with an argument, or by `map` with a function. */
type Link<F> = { readonly before: Kind<F, unknown> } & (
  { readonly argument: Kind<F, unknown> } | { readonly f: (a: never) => unknown }
)

/**
 * Makes an fp-ts Applicative that runs its effects at once, for fp-ts's `traverse`, `sequenceS` and `apS`.
 *
 * `F` itself is the one that runs them in order. Here they run as one `parTraverse` with `options`: after a failure or
 * a cancel it starts nothing new, cancels the rest, and waits for their finalizers.
 *
 * It throws a `TypeError` if `F` is no {@link Concurrent}. Bad `options` fail the run.
 *
 * @example
 * ```ts
 * import * as R from 'fp-ts/lib/Record.js'
 * import { applicativePar } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const lookUp = (item: string) => IO.as(IO.sleep(10), item.length)
 *
 * const prices = R.traverse(applicativePar(IO, { concurrency: 2 }))(lookUp)({ drink: 'tea', food: 'cake' })
 *
 * console.log(await IO.runPromise(prices)) // => { drink: 3, food: 4 }
 * ```
 */
export function applicativePar<F>(F: Concurrent<F>, options?: ParOptions): ApplicativePar<F> {
  requireInstance('applicativePar', F, 'Concurrent')
  const { badEffect, badFunction } = guards(F)

  // fp-ts folds `ap` over the items. As nested pairs they would start last first, and a failure would reach each item
  // only when the one before it had cleaned up. So the fold is remembered, and run flat.
  const links = new WeakMap<object, Link<F>>()

  const flattened = (last: Link<F>): Kind<F, unknown> => {
    const fold = [last]
    for (let link = links.get(last.before); link; link = links.get(link.before)) fold.push(link)
    const first = (fold.reverse()[0] as Link<F>).before
    const effects = [first, ...fold.flatMap((link) => ('argument' in link ? [link.argument] : []))]
    const running = F.parTraverse(effects, (fa) => fa, options)
    return F.map(running, (values) => {
      let next = 1
      const apply = (result: unknown, link: Link<F>): unknown =>
        'argument' in link ? (result as (a: unknown) => unknown)(values[next++]) : link.f(result as never)
      return fold.reduce(apply, values[0])
    })
  }

  const linked = <B>(link: Link<F>): Kind<F, B> => {
    const effect = F.defer(() => flattened(link))
    links.set(effect, link)
    return effect as Kind<F, B>
  }

  return {
    URI: F.URI,
    of: F.of,
    map: (fa, f) => (links.has(fa) ? (badFunction('map', f) ?? linked({ before: fa, f })) : F.map(fa, f)),
    ap: (fab, fa) => badEffect('ap', fab) ?? badEffect('ap', fa) ?? linked({ before: fab, argument: fa }),
  }
}
