import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/**
 * The error of modules that need each other in a cycle, or of a read of a module of `wire.resource` that is not open.
 */
export class WiringError extends Error {
  override readonly name: 'WiringError' = 'WiringError' as const

  /** @param modules The cycle, from a module back to itself, or the one module that was not open. */
  constructor(
    message: string,
    readonly modules: ReadonlyArray<string>,
  ) {
    super(message)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('WiringError')
  }
}

/** The error for `name` being needed while the modules of `path`, which holds it, are being built. */
export function cycle(path: ReadonlyArray<PropertyKey>, name: PropertyKey): WiringError {
  const modules = [...path.slice(path.indexOf(name)), name].map(String)
  return new WiringError(
    `wire: these modules need each other: ${modules.join(' -> ')}. ` +
      'Move what they share to a module of its own, or have one read the other only when it is called.',
    modules,
  )
}

/** The error for reading a Resource module that is not open, at a time when it cannot be waited for. */
export const notOpen = (name: PropertyKey): WiringError =>
  new WiringError(
    `wire.resource: the module ${String(name)} was read before it was open. ` +
      `Take it in the parameter of the module that needs it: ({ ${String(name)} }) => …`,
    [String(name)],
  )

/** The error for a module that first read another when that had been closed. */
export const readWhenClosed = (reader: PropertyKey, name: PropertyKey): WiringError =>
  new WiringError(
    `wire.resource: the module ${String(reader)} read ${String(name)} after it was closed. ` +
      `Take it in the parameter, so that it closes later: ({ ${String(name)} }) => …`,
    [String(name)],
  )
