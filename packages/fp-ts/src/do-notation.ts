import { guards, type Kind, requireInstance } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'

/** The record `A`, with a `B` under the name `N`. */
export type WithName<A, N extends string, B> = { readonly [K in keyof A | N]: K extends keyof A ? A[K] : B }

/** fp-ts's do notation, for `pipe`. Each step adds a name to a record, and a name cannot be used twice. */
export interface DoNotation<F> {
  /** Gives the empty record. Never fails or waits. */
  readonly Do: Kind<F, Record<never, never>>
  /** Runs the effect that `f` makes of the record, and adds its result. Fails and is cancelled like `chain`. */
  readonly bind: <N extends string, A, B>(
    name: Exclude<N, keyof A>,
    f: (a: A) => Kind<F, B>,
  ) => (fa: Kind<F, A>) => Kind<F, WithName<A, N, B>>
  /** Starts a record with the result of an effect. Fails and is cancelled like `map`. */
  readonly bindTo: <N extends string>(name: N) => <A>(fa: Kind<F, A>) => Kind<F, { readonly [K in N]: A }>
  /** Adds the plain value that `f` makes of the record. Fails and is cancelled like `map`. */
  readonly let: <N extends string, A, B>(
    name: Exclude<N, keyof A>,
    f: (a: A) => B,
  ) => (fa: Kind<F, A>) => Kind<F, WithName<A, N, B>>
}

/**
 * Returns fp-ts's `Do`, `bind`, `bindTo` and `let` for `F`, to use in a `pipe` beside `pipeable(F)`.
 *
 * A failure or a cancel skips the later steps. It throws a `TypeError` if `F` is no {@link Monad}.
 *
 * @example
 * ```ts
 * import { pipe } from 'fp-ts/lib/function.js'
 * import { doNotation } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 *
 * const { Do, bind } = doNotation(IO)
 *
 * const order = pipe(
 *   Do,
 *   bind('item', () => IO.of('tea')),
 *   bind('price', ({ item }) => IO.effect(async () => item.length)),
 * )
 *
 * console.log(await IO.runPromise(order)) // => { item: 'tea', price: 3 }
 * ```
 */
export function doNotation<F>(F: Monad<F>): DoNotation<F> {
  requireInstance('doNotation', F, 'Monad')
  const { badEffect, badFunction, returned } = guards(F)
  // The compiler widens a computed key to `string`, and so cannot see that this is a `WithName`.
  const named = (a: unknown, name: string, b: unknown): never => ({ ...(a as object), [name]: b }) as never
  return {
    Do: F.of(Object.freeze({})),
    bind: (name, f) => (fa) =>
      badEffect('bind', fa) ??
      badFunction('bind', f) ??
      F.chain(fa, (a) => F.map(returned('bind', f, f(a)), (b) => named(a, name, b))),
    bindTo: (name) => (fa) => badEffect('bindTo', fa) ?? F.map(fa, (a) => named({}, name, a)),
    let: (name, f) => (fa) => badEffect('let', fa) ?? badFunction('let', f) ?? F.map(fa, (a) => named(a, name, f(a))),
  }
}
