/** What an instruction asks of its block: bind an effect, unwrap an Either, do both, or hold a resource. */
export type InstructionKind = 'effect' | 'either' | 'right' | 'bracket'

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
  ) {}

  [Symbol.iterator](): this {
    this.done = false
    this.value = undefined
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

/** A fresh `$` that carries `extras`, for the caller to give its public type. */
export function makeBinder<$>(extras: object): $ {
  return Object.assign((fa: unknown) => new Instruction('effect', fa), extras) as $
}

/** What `fxEither` adds to `$`. */
export const eitherExtras: object = {
  either: (either: unknown) => new Instruction('either', either),
  right: (fa: unknown) => new Instruction('right', fa),
}
