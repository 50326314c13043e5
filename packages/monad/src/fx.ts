import type { Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import { Block, boundEffect } from './block'
import { left, right } from './either'
import { type Begin, makeFx } from './fn'
import type { Instruction } from './instruction'
import type { Monad } from './monad'

type Core<F> = Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'unit' | 'map' | 'chain' | 'tailRecM'>

/** The failure channel of an instance that has one. */
export interface Failures<F> {
  readonly attempt: (fa: Kind<F, unknown>) => Kind<F, Either<unknown, unknown>>
  readonly throwError: (error: unknown) => Kind<F, never>
}

/**
 * `fx` and `fxEither` for any monad. It loops through `tailRecM`, as `chain` may be neither stack safe nor lazy,
 * and allows for a `chain` that calls its continuation more than once.
 */
export function generators<F>(F: Core<F>, failures?: Failures<F>): Pick<Monad<F>, 'fx' | 'fxEither'> {
  const { of, unit, map, chain, tailRecM } = F
  const attempt = failures?.attempt ?? ((fa: Kind<F, unknown>) => map(fa, right))
  const fail = (error: unknown): Kind<F, never> => {
    if (failures) return failures.throwError(error)
    throw error
  }

  const run: Begin<F> = (definition, args) => {
    let block: Block | undefined
    const advance = (last: Either<unknown, unknown>): Either<Instruction, unknown> => {
      block ??= new Block(definition, args)
      const next = last._tag === 'Right' ? block.resume(last.right) : block.fail(last.left)
      if (next) return left(next)
      block.close()
      return right(block.result)
    }
    return tailRecM<Instruction | undefined, unknown>(undefined, (instruction) => {
      let resumed = false
      return chain(attempt(instruction ? boundEffect(instruction) : unit), (last) => {
        if (resumed) return fail(last._tag === 'Left' ? last.left : secondValue(definition.name))
        resumed = true
        try {
          return of(advance(last))
        } catch (error) {
          return fail(error)
        }
      })
    })
  }

  return makeFx(F, (definition, args) => chain(unit, () => run(definition, args)))
}

const secondValue = (name: string): Error =>
  new Error(`${name}: a bound effect gave a second value, but a generator resumes only once. Use chain for it.`)
