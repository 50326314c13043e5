import { guards, type Kind } from '@polyfx/functor'
import { type Begin, Block, boundEffect, Instruction, makeFx, running } from '@polyfx/monad'
import type { Bracket, BracketPrimitive } from './bracket'
import type { Outcome } from './outcome'
import { watched } from './release'

type Core<F> = Pick<Bracket<F>, BracketPrimitive | 'isEffect' | 'unit' | 'map' | 'bracketCase'>

/** The subject of a `$.bracket` instruction. */
export interface BracketArgs<F> {
  readonly acquire: Kind<F, unknown>
  readonly release: (resource: unknown, outcome: Outcome<unknown>) => Kind<F, unknown>
  /** Wraps the rest of the block, which is how a linked Resource stops it. Only polyfx's own packages give it. */
  readonly around?: ((rest: Kind<F, unknown>) => Kind<F, unknown>) | undefined
}

/** `fx` and `fxEither` with cancellation, `$.bracket` and `$.guarantee`. `begin` must mean what `driving(F)` does. */
export function bracketGenerators<F>(F: Core<F>, begin: Begin<F>): Pick<Bracket<F>, 'fx' | 'fxEither'> {
  const { badEffect, badFunction, returned } = guards(F)
  const hold = (
    acquire: BracketArgs<F>['acquire'],
    release: BracketArgs<F>['release'],
    around?: BracketArgs<F>['around'],
  ): Instruction => new Instruction('bracket', { acquire, release, around } satisfies BracketArgs<F>)
  return makeFx(F, begin, {
    bracket: (
      acquire: BracketArgs<F>['acquire'],
      release: BracketArgs<F>['release'],
      around?: BracketArgs<F>['around'],
    ) =>
      hold(
        badEffect('$.bracket', acquire) ?? badFunction('$.bracket', release) ?? acquire,
        (resource, outcome) => watched(F, returned('$.bracket', release, release(resource, outcome)), outcome, release),
        typeof around === 'function' ? around : undefined,
      ),
    guarantee: (finalizer: Kind<F, unknown>) =>
      hold(badEffect('$.guarantee', finalizer) ?? F.unit, (_, outcome) => watched(F, finalizer, outcome)),
  })
}

/** Runs a block with the primitives of `F`. */
export function driving<F>(F: Core<F>): Begin<F> {
  const { of, unit, map, chain, throwError, handleErrorWith, uncancellable, onCancel, reportError, bracketCase } = F

  const run = (block: Block): Kind<F, unknown> => {
    const close = map(unit, () => block.close())

    const perform = (instruction: Instruction | undefined): Kind<F, unknown> => {
      if (instruction === undefined) {
        if (!block.needsClosing) return of(block.result)
        // Masked, as a `finally` may itself set off a cancel, which would keep its error from being reported.
        return uncancellable(() => map(handleErrorWith(close, reportError), () => block.result))
      }
      if (instruction.kind !== 'bracket') return chain(boundEffect<F>(instruction), resume)
      const { acquire, release, around } = instruction.subject as BracketArgs<F>
      return bracketCase(acquire, around ? (value) => around(chain(of(value), rest)) : rest, release)
    }

    const resume = (value: unknown): Kind<F, unknown> => perform(block.resume(value))

    // One handler serves every bind until one fails. An error that finds the block closed came out of it.
    const recover = (error: unknown): Kind<F, unknown> => {
      if (!block.open) return throwError(error)
      const next = block.fail(error)
      return next ? handleErrorWith(perform(next), recover) : perform(next)
    }

    // Each held resource gets its own `close`, so that `finally` runs before the release, as it does on success.
    const rest = (value: unknown): Kind<F, unknown> => onCancel(handleErrorWith(resume(value), recover), close)

    return rest(undefined)
  }

  return (definition, args) => chain(unit, () => run(new Block(definition, args, running.fiber?.block, running.fiber)))
}
