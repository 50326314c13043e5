import { guards, type Kind } from '@polyfx/functor'
import { Block, type BlockName, type Body, boundEffect, Instruction, makeBinder } from '@polyfx/monad'
import type { Bracket, BracketPrimitive } from './bracket'
import type { Outcome } from './outcome'

type Core<F> = Pick<Bracket<F>, BracketPrimitive | 'isEffect' | 'unit' | 'map' | 'bracketCase'>

/** The subject of a `$.bracket` instruction. */
interface Held<F> {
  readonly acquire: Kind<F, unknown>
  readonly release: (resource: unknown, outcome: Outcome<unknown>) => Kind<F, unknown>
}

/** One run of a block, for an interpreter that binds its effects natively. */
export interface Driver<F> {
  readonly block: Block
  /** The rest of the block, from an instruction on. */
  readonly perform: (instruction: Instruction | undefined) => Kind<F, unknown>
  /** The rest of the block, from the result of its last instruction on. */
  readonly resume: (value: unknown) => Kind<F, unknown>
}

/** `fx` and `fxEither` with cancellation, `$.bracket` and `$.guarantee`. `bind` must mean what its default does. */
export function bracketGenerators<F>(
  F: Core<F>,
  bind = (fa: Kind<F, unknown>, driver: Driver<F>): Kind<F, unknown> => F.chain(fa, driver.resume),
): Pick<Bracket<F>, 'fx' | 'fxEither'> {
  const { of, unit, map, chain, throwError, handleErrorWith, onCancel, reportError, bracketCase } = F
  const { badEffect, badFunction, returned } = guards(F)

  const run = (block: Block): Kind<F, unknown> => {
    const close = map(unit, () => block.close())

    const perform = (instruction: Instruction | undefined): Kind<F, unknown> => {
      if (instruction === undefined) {
        return block.needsClosing ? map(handleErrorWith(close, reportError), () => block.result) : of(block.result)
      }
      if (instruction.kind !== 'bracket') return bind(boundEffect<F>(instruction), driver)
      const { acquire, release } = instruction.subject as Held<F>
      return bracketCase(acquire, rest, release)
    }

    const resume = (value: unknown): Kind<F, unknown> => perform(block.resume(value))
    const driver = { block, perform, resume }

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

  const hold = (acquire: Held<F>['acquire'], release: Held<F>['release']): Instruction =>
    new Instruction('bracket', { acquire, release } satisfies Held<F>)

  const bracketExtras = {
    bracket: (acquire: Held<F>['acquire'], release: Held<F>['release']) =>
      hold(badEffect('$.bracket', acquire) ?? badFunction('$.bracket', release) ?? acquire, (resource, outcome) =>
        returned('$.bracket', release, release(resource, outcome)),
      ),
    guarantee: (finalizer: Kind<F, unknown>) => hold(badEffect('$.guarantee', finalizer) ?? unit, () => finalizer),
  }

  const speak = (name: BlockName): ((body: Body) => Kind<F, never>) => {
    const binder = makeBinder(name, F, bracketExtras)
    const start = (body: Body): Kind<F, never> => run(new Block(name, binder, body)) as Kind<F, never>
    return (body) => badFunction(name, body) ?? chain(of(body), start)
  }
  return { fx: speak('fx'), fxEither: speak('fxEither') }
}
