import { describe, fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import type { NonEmptyArray } from 'fp-ts/NonEmptyArray'

/**
 * The wrapper in which a raised error travels to its `withRaise`, and which handlers on the way see.
 *
 * It is not an `Error`, and has no stack trace. Test for it with {@link isRaised}.
 */
export interface Raised {
  /** What was raised. If `raise.all` gathered several errors, the first. */
  readonly error: unknown
}

/** The fields that say what kind of error an object is. Any other may be large, or secret. */
const TELLING = ['_tag', 'name', 'code', 'type', 'kind', 'error', 'message']

/** A few words for what was raised. */
function nameOf(error: unknown): string {
  try {
    if (Object(error) !== error) return String(error)
    const fields = error as Record<string, unknown>
    const words = TELLING.map((key) => fields[key]).filter((word) => typeof word === 'string' && word)
    return words.join(': ') || `${fields.constructor?.name ?? 'Object'} { ${Object.keys(fields).join(', ')} }`
  } catch {
    return describe(error)
  }
}

/**
 * The error of a `raise` that is run after its `withRaise` has ended.
 *
 * Its `cause` is what was raised. To avoid it, join the fibers that can raise before `withRaise` ends, and do not keep
 * `raise` for later.
 */
export class RaiseEscapedError extends Error {
  override readonly name: 'RaiseEscapedError' = 'RaiseEscapedError' as const

  constructor(cause: unknown) {
    super(
      `A raise escaped its withRaise, which had already ended. It raised ${nameOf(cause)}. ` +
        'Join the fibers that raise before it ends, and do not keep `raise` for later.',
      { cause },
    )
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('RaiseEscapedError')
  }
}

/** A raise on its way. Few are ever printed, so its message is made when it is read. */
class RaisedFailure implements Raised {
  readonly name = 'Raised'
  /** An own field, so that a log of one that got lost shows it. */
  readonly advice =
    'This raise has not reached its withRaise. Either another failure came first, or it escaped in a fiber that ' +
    'was not joined, or a handler took it. Join the fibers that raise, and pass on what isRaised.'
  readonly error: unknown
  readonly #errors: NonEmptyArray<unknown>
  readonly #boundary: Boundary

  constructor(boundary: Boundary, errors: NonEmptyArray<unknown>) {
    this.error = errors[0]
    this.#errors = errors
    this.#boundary = boundary
  }

  get message(): string {
    return `${nameOf(this.error)}. ${this.advice}`
  }

  errorsFor(boundary: Boundary): NonEmptyArray<unknown> | undefined {
    return boundary === this.#boundary ? this.#errors : undefined
  }

  /** Itself while its `withRaise` runs, and after that a `RaiseEscapedError`. */
  checked(): unknown {
    const { open, fiber } = this.#boundary
    if (open && fiber?.isAlive !== false) return this
    const escaped = new RaiseEscapedError(this.error)
    escapes.set(escaped, this)
    return escaped
  }

  /** A getter is no own field, and a JSON log needs the `message`. */
  toJSON(): object {
    return { name: this.name, message: this.message, error: this.error }
  }

  toString(): string {
    return `${this.name}: ${this.message}`
  }
}

/** A monad of many values goes on after its first, so a raise that looked late may still reach its `withRaise`. */
const escapes = /* @__PURE__ */ new WeakMap<object, RaisedFailure>()

/** One run of a `withRaise`, which tells its own raises from every other failure. */
export class Boundary {
  open = true
  /** For one that spans a whole run: the main fiber, with which it ends. */
  fiber: { readonly isAlive: boolean } | undefined = undefined

  /** The failure that carries `errors` here. */
  carrying(errors: NonEmptyArray<unknown>): Raised {
    return new RaisedFailure(this, errors)
  }

  /** The errors that `failure` carries here, if it does. */
  claim(failure: unknown): NonEmptyArray<unknown> | undefined {
    return (failure instanceof RaisedFailure ? failure : escapes.get(failure as object))?.errorsFor(this)
  }
}

/** What was raised, if `failure` is a raise, and otherwise `failure` itself. */
export const unwrapRaised = (failure: unknown): unknown => (isRaised(failure) ? failure.error : failure)

/** `failure`, unless it is a raise whose `withRaise` has ended: then the error that says so. */
export const unlessEscaped = (failure: unknown): unknown =>
  isRaised(failure) ? (failure as RaisedFailure).checked() : failure

/**
 * Returns whether a failure is a raise on its way to its `withRaise`.
 *
 * Whatever sees failures on that way gets a {@link Raised} wrapper, and finds what was raised in its `error`. That
 * holds for `catch`, `handleError` and `mapError`, the `Outcome` of a release, a schedule's predicates, `onAttempt`,
 * `orElse` and a `CircuitBreaker`'s `isFailure`. To let the raise go on, rethrow the wrapper itself.
 *
 * It never throws, and recognises the raises of other copies of polyfx too.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { isRaised, type Raise, retry, Schedule, withRaise } from 'polyfx/std'
 *
 * // Retry accidents, but not a refusal.
 * const policy = Schedule.spaced(60_000).untilInput(isRaised)
 * const pay = withRaise(IO, (raise: Raise<URI, 'declined'>) => retry(IO, raise('declined'), policy))
 *
 * console.log(await IO.runPromise(pay)) // => { _tag: 'Left', left: 'declined' }
 * ```
 */
export const isRaised = (failure: unknown): failure is Raised =>
  // By its shape, which is the same in every copy of polyfx.
  typeof failure === 'object' &&
  failure !== null &&
  'errorsFor' in failure &&
  (failure as RaisedFailure).name === 'Raised'

/** Whether `failure` comes of a raise, and so belongs to the one caller whose `raise` that is. */
export const isRaiseOrEscape = (failure: unknown): boolean => isRaised(failure) || failure instanceof RaiseEscapedError
