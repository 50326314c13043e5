/*
 * A library that bundles polyfx puts a second copy in the process, with classes and module state of its own. So nothing
 * that users can hand from one copy to another may be told by `instanceof`, or by a symbol of one copy's.
 *
 * - Errors and raises are told by name, between any two copies.
 * - Fibers, Resources, Streams, readers and queues call each other's internals, which takes the same `PROTOCOL`.
 * - An interpreter's effects run only on that very copy of it.
 */

/** Raise it with any change to what one copy uses of another's objects. Copies that differ in it refuse each other. */
const PROTOCOL = 4

/** One copy of polyfx. Each effect, Resource and Stream has its own as `_copy`. Its shape must never change. */
export interface Copy {
  readonly protocol: number
  /** The file that it was loaded from. */
  locate(): string
}

/** The copy that this code is a part of. */
export const thisCopy: Copy = {
  protocol: PROTOCOL,
  locate: () =>
    /([^\s(@][^(]*?):\d+:\d+\)?$/m.exec(String(new Error().stack).replace(/^ +at |^\w*@/gm, ''))?.[1] ?? '?',
}

const copyOf = (value: unknown): Copy | undefined => (value as { _copy?: Copy } | null | undefined)?._copy

/** Whether `value` was made by this copy, or by one whose internals are the same. */
export const isCompatible = (value: unknown): boolean => copyOf(value)?.protocol === PROTOCOL

/** Says that `theirs` is from another copy than `ours`, and where each was loaded. */
export function twoCopies(theirs: unknown, ours: unknown = { _copy: thisCopy }): string {
  const [other, own] = [theirs, ours].map((value) => copyOf(value)?.locate() ?? 'an older release')
  return `Another copy of polyfx built it, in ${other}, and not ${own}. Build it with the F that runs it, or keep one copy.`
}

/** The one `name` of the process: what `make` gave in the first compatible copy to ask. */
export function processWide<A extends object>(name: string, make: () => A): A {
  const key = Symbol.for(`polyfx/${name}@${PROTOCOL}`)
  const value = (Reflect.get(globalThis, key) as A | undefined) ?? make()
  // `Reflect` does not throw where the global object is frozen.
  Reflect.defineProperty(globalThis, key, { value })
  return value
}

/** What a class gives as its `Symbol.hasInstance`. */
export type InstanceTest = (value: unknown) => boolean

/** Makes `instanceof` accept the errors of the class `name` of any copy. A user's subclass is tested as usual. */
export function fromAnyCopy(name: string): InstanceTest {
  function test(this: object, value: unknown): boolean {
    if (Function.prototype[Symbol.hasInstance].call(this, value)) return true
    const theirs = (value as { constructor?: Record<symbol, { polyfxError?: string }> } | null | undefined)?.constructor
    return Object.hasOwn(this, Symbol.hasInstance) && theirs?.[Symbol.hasInstance]?.polyfxError === name
  }
  return Object.assign(test, { polyfxError: name })
}
