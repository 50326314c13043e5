import { diagnose, type Functor } from '@polyfx/functor'

/** The two kinds of block. */
export type BlockName = 'fx' | 'fxEither'

/** What an instruction asks of its block: bind an effect, unwrap an Either, do both, or hold a resource. */
export type InstructionKind = 'effect' | 'either' | 'right' | 'bracket'

/** Instructions made, less those that met a `yield*`, since a block last resumed. It finds a forgotten `yield*`. */
export const unyielded = { count: 0 }

/**
 * What `$` makes. `yield*` needs an iterable, an iterator and two iterator results for each bind; one object
 * plays all four, because this is the hot path of `fx`. It yields itself once, then returns what it is sent.
 */
export class Instruction {
  done = false
  value: unknown = undefined

  constructor(
    readonly kind: InstructionKind,
    readonly subject: unknown,
  ) {
    unyielded.count++
  }

  [Symbol.iterator](): this {
    if (this.done || this.value) {
      this.done = false
      this.value = undefined
    } else {
      unyielded.count--
    }
    return this
  }

  next(sent: unknown): this {
    this.done = this.value === this
    this.value = this.done ? sent : this
    return this
  }

  throw(error: unknown): never {
    throw error
  }
}

/** A fresh `$` for `F`, with `extras`. It checks its argument at the call, so an error has the user's line. */
export function makeBinder<F>(
  name: BlockName,
  { URI, isEffect }: Pick<Functor<F>, 'URI' | 'isEffect'>,
  extras?: object,
): unknown {
  const binding =
    (kind: InstructionKind) =>
    (fa: unknown): Instruction => {
      if (isEffect(fa)) return new Instruction(kind, fa)
      throw new TypeError(`${name}: $ expected an effect of ${String(URI)}, but got ${diagnose(fa, URI)}`)
    }
  const either = (value: unknown): Instruction => new Instruction('either', value)
  return Object.assign(binding('effect'), extras, name === 'fxEither' && { either, right: binding('right') })
}
