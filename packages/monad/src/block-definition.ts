import { quote } from '@polyfx/kernel'
import type { BlockName } from './instruction'

/** The generator function of a block, with its types erased. */
export type Body = ($: never, ...args: never) => Iterator<unknown, unknown, unknown>

type AnyGenerator = Generator<unknown, unknown, unknown>

const GENERATOR_FUNCTION = /* @__PURE__ */ Object.getPrototypeOf(function* () {}) as { prototype?: AnyGenerator }

/** The methods of every native generator. Looking one up on a generator of a new function is slow. */
export const GENERATOR = GENERATOR_FUNCTION.prototype as AnyGenerator

/** The frames of a block and of three nested helper generators, which take two each. */
const WITH_HELPERS = 8

/** What a block runs: a generator function, and the `$` to call it with. */
export class BlockDefinition {
  /** Whether `body` is a `function*` itself, and not some function that gives a generator. */
  readonly isNative: boolean
  private frames = 0

  constructor(
    readonly name: BlockName,
    private readonly binder: unknown,
    private readonly body: Body,
  ) {
    this.isNative = GENERATOR !== undefined && Object.getPrototypeOf(body) === GENERATOR_FUNCTION
  }

  /** How many frames say where it waits. Each is slow to take, and one is enough if it delegates only to `$`. */
  get depth(): number {
    return (this.frames ||= this.isNative && !/yield\s*\*(?!\s*\$[(.])/.test(String(this.body)) ? 1 : WITH_HELPERS)
  }

  /** Calls the function. Throws what that throws, or a `TypeError` if it gives no generator. */
  start(args: ReadonlyArray<unknown> | undefined): AnyGenerator {
    const body = this.body as (...args: unknown[]) => AnyGenerator
    const { binder } = this
    // A spread is slow enough to be worth avoiding for the usual calls.
    const generator = !args?.length ? body(binder) : args.length === 1 ? body(binder, args[0]) : body(binder, ...args)
    if (this.isNative || (typeof generator?.throw === 'function' && Symbol.iterator in generator)) return generator
    throw this.misuse('expected a generator function, function* ($) {…}, and not an async one.')
  }

  misuse(problem: string): TypeError {
    return new TypeError(`${this.name}: ${problem}${quote(this.body)}`)
  }
}
