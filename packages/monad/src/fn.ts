import { guards, type Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import type { Fx, Step } from './binder'
import { BlockDefinition, type Body } from './block-definition'
import { type BlockName, makeBinder } from './instruction'
import type { Monad } from './monad'

/** Makes the effect that runs a block. Nothing may happen until that is run. */
export type Begin<F> = (definition: BlockDefinition, args: ReadonlyArray<unknown> | undefined) => Kind<F, unknown>

/** An `fx` that can also make a function of a generator, with no closure for each call. */
interface Callable<F> {
  readonly fn?: (body: Body) => (...args: unknown[]) => Kind<F, unknown>
}

/** `fx` and `fxEither`, from a way to run a block. Their `$` has `extras`. */
export function makeFx<F>(
  F: Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'map'>,
  begin: Begin<F>,
  extras?: object,
): Record<BlockName, (body: Body) => Kind<F, never>> {
  const { badFunction } = guards(F)
  const named = (name: BlockName): ((body: Body) => Kind<F, never>) & Callable<F> => {
    const binder = makeBinder(name, F, extras)
    const fx = (body: Body): Kind<F, never> =>
      badFunction(name, body) ?? (begin(new BlockDefinition(name, binder, body), undefined) as Kind<F, never>)
    const fn: Callable<F>['fn'] = (body) => {
      const definition = new BlockDefinition(name, binder, body)
      return (...args) => begin(definition, args)
    }
    return Object.assign(fx, { fn })
  }
  return { fx: named('fx'), fxEither: named('fxEither') }
}

/**
 * Makes a function that returns an effect out of a generator, as `async function` makes one that returns a Promise.
 *
 * The generator gets `$` and then the arguments. Each call returns an effect that runs it as `F.fx` does, and that
 * fails and is cancelled in the same way. `fn` itself throws a `TypeError` if `F` is no `Monad`, or `body` no function.
 *
 * - Prefer it to a function that makes a new `F.fx` block at each call: it is several times as quick.
 * - Name the generator, as stack traces and dumps show that name.
 * - Inside a `function*`, its own name means the generator. So to recurse, name the two differently, and write out the
 *   type: `const sum: (n: number) => IO<number> = fn(IO, function* summing($, n: number) {…})`.
 * - A generic generator stays generic, but TypeScript infers none of its parameters. Write the type of its `$`, as in
 *   `function* <T>($: Binder<F>, item: T)`, or `BracketBinder<F>` to have `$.bracket` too.
 *
 * @example
 * ```ts
 * import { fn } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * const findName = async (id: number) => `user ${id}`
 *
 * const greet = fn(IO, function* greet($, id: number) {
 *   const name = yield* $(IO.effect(() => findName(id)))
 *   return `hello, ${name}`
 * })
 *
 * const greeting = greet(1) // Nothing has run yet, so it can still be given a time limit.
 *
 * console.log(await IO.runPromise(IO.timeout(greeting, 60_000))) // => hello, user 1
 * ```
 */
export function fn<F, $, Args extends unknown[], A>(
  F: { readonly URI: F; readonly fx: Fx<F, $> },
  // TypeScript drops a generic body's type parameters if it infers from the body what it has inferred from `F`.
  body: ($: NoInfer<$>, ...args: Args) => Generator<Step<NoInfer<F>>, A, unknown>,
): (...args: Args) => Kind<F, A>
/** The same, for a generator that is generic in its instance. That becomes `F`. */
export function fn<F, $, Args extends unknown[], A>(
  F: { readonly URI: F; readonly fx: Fx<F, $> },
  body: ($: $, ...args: Args) => Generator<Step<F>, A, unknown>,
): (...args: Args) => Kind<F, A>
export function fn<F, $, Args extends unknown[], A>(
  F: { readonly URI: F; readonly fx: Fx<F, $> },
  body: ($: $, ...args: Args) => Generator<Step<F>, A, unknown>,
): (...args: Args) => Kind<F, A> {
  const fx = F?.fx as (Fx<F, $> & Callable<F>) | undefined
  if (typeof fx !== 'function') throw expected('fn', 'an instance of Monad first, such as IO', F)
  if (typeof body !== 'function') throw expected('fn', 'a generator function', body)
  const quick = fx.fn?.(body as unknown as Body) as ((...args: Args) => Kind<F, A>) | undefined
  return quick ?? ((...args) => fx(($) => body($, ...args)))
}
