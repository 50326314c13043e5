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
 * Makes an effectful function of a generator: `fn(F, function* name($, ...args) {…})`. Each call gives an effect that
 * runs the generator as `F.fx` does, and fails and is cancelled in the same way. It is several times as quick as a
 * function that makes a new block, and its name shows in stacks. Throws a `TypeError` on a bad argument.
 *
 * A generic generator stays generic. TypeScript infers no parameter of one, so write the type of its `$`:
 * `function* <T>($: BracketBinder<F>, item: T)`.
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
