import type { Kind } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'
import { type BlockDefinition, GENERATOR } from './block-definition'
import { isEither, notAnEither, right } from './either'
import { Instruction, probe, unyielded } from './instruction'
import type { OpenBlock, RunningFiber } from './running'

/** A `finally` that binds again each time it is closed could keep `close` busy for ever. */
const MAX_CLOSE_ATTEMPTS = 1000

type Yielded = IteratorResult<unknown, unknown>

/**
 * One run of an `fx` generator, for a driver to step. `resume` and `fail` give the next instruction that needs an
 * effect run, or `undefined` once `result` is set, and throw what the generator throws.
 */
export class Block implements OpenBlock {
  /** False once the generator has returned, thrown or been closed. After a `Left`, the driver must `close` it. */
  open = true
  /** True while the generator runs on from a value, and not from an error or a close, until it yields. */
  isRunning = false
  result: unknown = undefined
  /** Whether it waits in `yield*`s alone. One that drives another generator by hand would run its own code if asked. */
  private isDelegating = false
  private unwrapsResult = false
  private forgotten = 0
  private readonly generator: Generator<unknown, unknown, unknown>

  /**
   * @param outer The innermost block on its fiber's list, as it begins.
   * @param fiber Has this block on that list for as long as it waits, unless the driver keeps track of it.
   */
  constructor(
    private readonly definition: BlockDefinition,
    args: ReadonlyArray<unknown> | undefined,
    readonly outer?: OpenBlock,
    private readonly fiber?: RunningFiber,
  ) {
    this.generator = definition.start(args)
  }

  locate(): ReadonlyArray<string> {
    if (!this.open || !this.isDelegating) return []
    Object.assign(probe, { isAsking: true, frames: [], depth: this.definition.depth })
    try {
      this.generator.next()
    } finally {
      probe.isAsking = false
    }
    return probe.frames
  }

  /** Whether `close` has anything to do or to complain of, now that `result` is set. */
  get needsClosing(): boolean {
    return this.open || this.forgotten > 0
  }

  /** Hands the generator the result of its last instruction. */
  resume(value: unknown): Instruction | undefined {
    if (this.unwrapsResult) return this.advance(this.unwrap(value))
    this.isRunning = true
    const next = this.send(value)
    // `yield*` hands on its iterator's own result, so the usual bind needs no more than this.
    return this.isDelegating && (next as Instruction).kind === 'effect' ? (next as Instruction) : this.advance(next)
  }

  /** Throws `error` at the generator's last instruction. */
  fail(error: unknown): Instruction | undefined {
    return this.advance(this.throwInto(error))
  }

  /** Runs the plain code of pending `finally` clauses. Throws if that throws, or if an effect was never run. */
  close(): void {
    const { open, forgotten, generator } = this
    this.shut()
    this.forgotten = 0
    let attempts = 0
    // If a `finally` yields, call `return` again. `next` would let a helper generator finish normally, and the
    // generator that called it would go on.
    while (open && !generator.return(undefined).done && ++attempts < MAX_CLOSE_ATTEMPTS);
    if (attempts > 0) {
      // runMain tells this advice from a failed finalizer by these words.
      throw this.definition.misuse(
        `an effect bound in \`finally\` was not run, because ${this.result ? 'a Left ended the block' : 'the block was cancelled'}. ` +
          'Bind clean-up with `yield* $.guarantee(effect)` before the work.',
      )
    }
    if (forgotten > 0 && !open) throw this.definition.misuse('a `$(…)` was not run, as it has no `yield*` before it.')
  }

  private advance(first: Yielded | undefined): Instruction | undefined {
    for (let next = first; next;) {
      const { done, value } = next
      if (done) {
        this.shut()
        this.result = this.definition.name === 'fx' ? value : right(value)
        break
      }
      if (!(value instanceof Instruction)) {
        next = this.throwInto(
          this.definition.misuse(`the block yielded ${describe(value)}. Write \`yield* $(effect)\`.`),
        )
      } else if (value.value !== value) {
        next = this.throwInto(this.definition.misuse('`yield` needs its star. Write `yield* $(effect)`.'))
      } else if (value.kind === 'either') {
        next = this.unwrap(value.subject)
      } else {
        this.unwrapsResult = value.kind === 'right'
        return value
      }
    }
    return undefined
  }

  private unwrap(either: unknown): Yielded | undefined {
    if (!isEither(either)) return this.throwInto(notAnEither(this.definition.name, either))
    if (either._tag === 'Right') return this.send(either.right)
    this.result = either
    return undefined
  }

  private send(value: unknown): Yielded {
    const generator = this.resuming()
    return this.yielded(this.definition.isNative ? GENERATOR.next.call(generator, value) : generator.next(value))
  }

  private throwInto(error: unknown): Yielded {
    if (typeof error === 'object') probe.depth = this.definition.depth
    const generator = this.resuming()
    return this.yielded((this.definition.isNative ? GENERATOR : generator).throw.call(generator, error))
  }

  // `open` is lowered before the generator runs, and raised after, so a throw needs no `try` here.
  private resuming(): Generator<unknown, unknown, unknown> {
    this.shut()
    unyielded.count = 0
    return this.generator
  }

  private shut(): void {
    this.open = false
    if (this.fiber) this.fiber.block = this.outer
  }

  private yielded(next: Yielded): Yielded {
    this.open = true
    this.isRunning = false
    this.isDelegating = next.constructor === Instruction
    if (this.fiber) this.fiber.block = this
    this.forgotten += unyielded.count
    unyielded.count = 0
    return next
  }
}

/** The effect that an instruction of kind `effect` or `right` binds, as `$` has checked it. */
export const boundEffect = <F>(instruction: Instruction): Kind<F, unknown> => instruction.subject as Kind<F, unknown>
