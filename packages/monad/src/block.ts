import { describe, type Kind, quote } from '@polyfx/functor'
import { isEither, notAnEither, right } from './either'
import { type BlockName, Instruction, unyielded } from './instruction'

/** A `finally` that binds again each time it is closed could keep `close` busy for ever. */
const MAX_CLOSE_ATTEMPTS = 1000

/** The generator function of a block, with its types erased. */
export type Body = ($: never) => Iterator<unknown, unknown, unknown>

type Yielded = IteratorResult<unknown, unknown>

/**
 * One run of an `fx` generator, for a driver to step. `resume` and `fail` give the next instruction that needs an
 * effect run, or `undefined` once `result` is set, and throw what the generator throws.
 */
export class Block {
  /** False once the generator has returned, thrown or been closed. After a `Left`, the driver must `close` it. */
  open = true
  result: unknown = undefined
  private unwrapsResult = false
  private forgotten = 0
  private readonly generator: Generator<unknown, unknown, unknown>
  /** Each evaluation of `function*` gives its generators a shape of their own, which makes this slow to look up. */
  private readonly next: (value: unknown) => Yielded

  constructor(
    private readonly name: BlockName,
    binder: unknown,
    private readonly body: Body,
  ) {
    const generator = body(binder as never) as Generator<unknown, unknown, unknown> | undefined
    if (typeof generator?.throw !== 'function' || !(Symbol.iterator in generator)) {
      throw this.misuse('expected a generator function, function* ($) {…}, and not an async one.')
    }
    this.generator = generator
    this.next = generator.next
  }

  /** Whether `close` has anything to do or to complain of, now that `result` is set. */
  get needsClosing(): boolean {
    return this.open || this.forgotten > 0
  }

  /** Hands the generator the result of its last instruction. */
  resume(value: unknown): Instruction | undefined {
    if (this.unwrapsResult) return this.advance(this.unwrap(value))
    const next = this.send(value)
    // `yield*` hands on its iterator's own result, so the usual bind needs no more than this.
    return next.constructor === Instruction && (next as Instruction).kind === 'effect'
      ? (next as Instruction)
      : this.advance(next)
  }

  /** Throws `error` at the generator's last instruction. */
  fail(error: unknown): Instruction | undefined {
    return this.advance(this.raise(error))
  }

  /** Runs the plain code of pending `finally` clauses. Throws if that throws, or if an effect was never run. */
  close(): void {
    const { open, forgotten, generator } = this
    this.open = false
    this.forgotten = 0
    let attempts = 0
    // Only `return` may follow `return`: `next` would revive a generator that delegated to the closing one.
    while (open && !generator.return(undefined).done && ++attempts < MAX_CLOSE_ATTEMPTS);
    if (attempts > 0) {
      throw this.misuse(
        `an effect bound in \`finally\` was not run, because ${this.result ? 'a Left ended the block' : 'the block was cancelled'}. ` +
          'Bind clean-up with `yield* $.guarantee(effect)` before the work.',
      )
    }
    if (forgotten > 0 && !open) throw this.misuse('a `$(…)` was not run, as it has no `yield*` before it.')
  }

  private advance(first: Yielded | undefined): Instruction | undefined {
    for (let next = first; next;) {
      const { done, value } = next
      if (done) {
        this.open = false
        this.result = this.name === 'fx' ? value : right(value)
        break
      }
      if (!(value instanceof Instruction)) {
        next = this.raise(this.misuse(`the block yielded ${describe(value)}. Write \`yield* $(effect)\`.`))
      } else if (value.value !== value) {
        next = this.raise(this.misuse('`yield` needs its star. Write `yield* $(effect)`.'))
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
    if (!isEither(either)) return this.raise(notAnEither(this.name, describe(either)))
    if (either._tag === 'Right') return this.send(either.right)
    this.result = either
    return undefined
  }

  private send(value: unknown): Yielded {
    return this.yielded(this.next.call(this.resuming(), value))
  }

  private raise(error: unknown): Yielded {
    return this.yielded(this.resuming().throw(error))
  }

  // `open` is lowered before the generator runs, and raised after, so a throw needs no `try` here.
  private resuming(): Generator<unknown, unknown, unknown> {
    this.open = false
    unyielded.count = 0
    return this.generator
  }

  private yielded(next: Yielded): Yielded {
    this.open = true
    this.forgotten += unyielded.count
    unyielded.count = 0
    return next
  }

  private misuse(problem: string): TypeError {
    return new TypeError(`${this.name}: ${problem}${quote(this.body)}`)
  }
}

/** The effect that an instruction of kind `effect` or `right` binds, as `$` has checked it. */
export const boundEffect = <F>(instruction: Instruction): Kind<F, unknown> => instruction.subject as Kind<F, unknown>
