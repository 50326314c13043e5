import { describe, diagnose, type Functor, type Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import { isEither, notAnEither, right } from './either'
import { Instruction } from './instruction'

/** A `finally` that binds again each time it is closed could keep `close` busy for ever. */
const MAX_CLOSE_ATTEMPTS = 1000

/** How one instance runs `fx`, or `fxEither`. */
export interface Dialect<F> {
  readonly name: 'fx' | 'fxEither'
  readonly F: Pick<Functor<F>, 'URI' | 'isEffect'>
  readonly binder: unknown
}

/** The generator function of a block, with its types erased. */
export type Body = ($: never) => Iterator<unknown, unknown, unknown>

/**
 * One run of an `fx` generator, for a driver to step. Each method that resumes it gives the next instruction
 * that needs an effect run, or `undefined` once `result` is set, and throws what the generator throws.
 */
export class Block<F> {
  /** False once the generator has returned, thrown or been closed. */
  open = true
  /** True if a `Left` ended the block. The driver must then `close` it. */
  stopped = false
  result: unknown = undefined
  private unwrapsResult = false
  private readonly generator: Generator<unknown, unknown, unknown>

  constructor(
    private readonly dialect: Dialect<F>,
    body: Body,
  ) {
    const generator = body(dialect.binder as never) as Generator<unknown, unknown, unknown> | undefined
    if (typeof generator?.throw !== 'function' || !(Symbol.iterator in generator)) {
      throw new TypeError(`${dialect.name}: expected a generator function, function* ($) {…}, and not an async one`)
    }
    this.generator = generator
  }

  /** Hands the generator the result of its last instruction. */
  resume(value: unknown): Instruction | undefined {
    return this.advance(this.unwrapsResult ? this.unwrap(value) : this.send(value))
  }

  /** Throws `error` at the generator's last instruction. */
  fail(error: unknown): Instruction | undefined {
    return this.advance(this.raise(error))
  }

  /** Runs the plain code of pending `finally` clauses. Throws if that throws, or if it binds an effect. */
  close(): void {
    if (!this.open) return
    this.open = false
    let attempts = 0
    // Only `return` may follow `return`: `next` would revive a generator that delegated to the closing one.
    while (!this.generator.return(undefined).done && ++attempts < MAX_CLOSE_ATTEMPTS);
    if (attempts === 0) return
    throw new Error(
      `${this.dialect.name}: an effect bound in \`finally\` was not run, because ` +
        `${this.stopped ? 'a Left ended the block' : 'the block was cancelled'}. ` +
        'Bind clean-up with `yield* $.guarantee(effect)` before the work.',
    )
  }

  private advance(next: IteratorResult<unknown, unknown> | undefined): Instruction | undefined {
    while (next !== undefined) {
      const { done, value } = next
      const { name, F } = this.dialect
      if (done) {
        this.result = name === 'fx' ? value : right(value)
        return undefined
      }
      this.open = true
      if (!(value instanceof Instruction)) {
        next = this.raise(new TypeError(`${name}: the block yielded ${describe(value)}. Write \`yield* $(effect)\`.`))
      } else if (value.kind === 'either') {
        next = this.unwrap(value.subject)
      } else if (value.kind === 'bracket' || F.isEffect(value.subject)) {
        this.unwrapsResult = value.kind === 'right'
        return value
      } else {
        const got = diagnose(value.subject, F.URI)
        next = this.raise(new TypeError(`${name}: $ expected an effect of ${String(F.URI)}, but got ${got}`))
      }
    }
    return undefined
  }

  private unwrap(either: unknown): IteratorResult<unknown, unknown> | undefined {
    if (!isEither(either)) return this.raise(notAnEither(this.dialect.name, describe(either)))
    if (either._tag === 'Right') return this.send(either.right)
    this.stopped = true
    this.result = either satisfies Either<unknown, unknown>
    return undefined
  }

  // `open` is lowered before the generator runs, and raised when it yields, so a throw needs no `try` here.

  private send(value: unknown): IteratorResult<unknown, unknown> {
    this.open = false
    return this.generator.next(value)
  }

  private raise(error: unknown): IteratorResult<unknown, unknown> {
    this.open = false
    return this.generator.throw(error)
  }
}

/** The effect that an instruction of kind `effect` or `right` binds, as `Block` has checked it. */
export const boundEffect = <F>(instruction: Instruction): Kind<F, unknown> => instruction.subject as Kind<F, unknown>
