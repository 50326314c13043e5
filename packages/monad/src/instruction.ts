import { type Applicative, diagnose } from '@polyfx/functor'
import { takeFrames } from './frames'
import { running } from './running'
import { addBlockFrames } from './stack-trace'

/** The two kinds of block. */
export type BlockName = 'fx' | 'fxEither'

/** What an instruction asks of its block: bind an effect, unwrap an Either, do both, or hold a resource. */
export type InstructionKind = 'effect' | 'either' | 'right' | 'bracket'

/** Counts the calls of `$` that no `yield*` has taken since a block last resumed. Above 0, one was forgotten. */
export const unyielded = { count: 0 }

/**
 * While `isAsking`, to resume a waiting generator only asks where it is, and it stays there. `depth` is how many frames
 * to take of the block that is asked, or thrown into.
 */
export const probe = { isAsking: false, frames: [] as ReadonlyArray<string>, depth: 1 }

/**
 * What `$` makes. `yield*` needs an iterable, an iterator and two iterator results for each bind; one object
 * plays all four, because this is the hot path of `fx`. It yields itself once, then returns what it is sent.
 *
 * The engine calls `next` and `throw` from the generator's own frame, so a stack taken in them has the line of the
 * `yield*`. That is how blocks get frames at no cost to a program that succeeds.
 */
export class Instruction {
  done = false
  value: unknown = undefined
  /** Where its `yield*` is, once that has been asked. */
  private frames: ReadonlyArray<string> | undefined = undefined

  constructor(
    readonly kind: InstructionKind,
    readonly subject: unknown,
  ) {
    unyielded.count++
  }

  [Symbol.iterator](): this {
    if (this.done || this.value) {
      this.done = false
      this.value = this.frames = undefined
    } else {
      unyielded.count--
    }
    return this
  }

  next(sent: unknown): this {
    if (this.value !== this) {
      this.value = this
      if (this.kind === 'effect') running.fiber?.bindAtOnce?.(this.subject, this)
    } else if (!probe.isAsking) {
      this.done = true
      this.value = sent
    } else {
      probe.frames = this.frames ??= takeFrames(this.next, probe.depth)
    }
    return this
  }

  throw(error: unknown): never {
    addBlockFrames(error, () => this.frames ?? takeFrames(this.throw, probe.depth))
    throw error
  }
}

/** A fresh `$` for `F`, with `extras`. It checks its argument at the call, so an error has the user's line. */
export function makeBinder<F>(
  name: BlockName,
  { URI, isEffect, of }: Pick<Applicative<F>, 'URI' | 'isEffect' | 'of'>,
  extras?: object,
): unknown {
  const binding =
    (kind: InstructionKind) =>
    (fa: unknown): Instruction => {
      if (isEffect(fa)) return new Instruction(kind, fa)
      throw new TypeError(
        `${name}: $ expected an effect of ${String(URI)}, but got ${diagnose(fa, URI, of(undefined))}`,
      )
    }
  const either = (value: unknown): Instruction => new Instruction('either', value)
  return Object.assign(binding('effect'), extras, name === 'fxEither' && { either, right: binding('right') })
}
