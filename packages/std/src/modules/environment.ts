import { describe, isRecord, type Rules, unknownOption } from '@polyfx/kernel'
import { cycle } from './wiring-error'

/** A module's function, with its types erased. */
export type Factory = (env: object) => unknown

/** The names that a spread would copy, found without reading, and so building, any of them. */
const namesOf = (record: object): PropertyKey[] =>
  Reflect.ownKeys(record).filter((name) => Object.prototype.propertyIsEnumerable.call(record, name))

/** The modules, checked and copied. Throws a `TypeError` on bad ones, or on options that are not in `known`. */
export function factoriesOf(
  where: string,
  modules: unknown,
  options: unknown,
  known: Rules,
): Map<PropertyKey, Factory> {
  const refuse = (wanted: string, got: string): never => {
    throw new TypeError(`${where}: expected ${wanted}, but got ${got}`)
  }
  if (!isRecord(modules)) return refuse('a record of modules, like { name: env => module }', describe(modules))
  if (!isRecord(options)) return refuse('options like { parent }', describe(options))
  const stray = unknownOption(options, known)
  if (stray !== undefined) refuse('options like { parent }', `the unknown option ${stray}`)
  const { parent = {} } = options
  if (!isRecord(parent)) refuse('an environment as the parent', describe(parent))
  return new Map(
    namesOf(modules).map((name) => {
      const factory = modules[name]
      if (typeof factory === 'function') return [name, factory as Factory]
      return refuse(`a function for the module ${String(name)}, like () => value`, describe(factory))
    }),
  )
}

/** An object that asks `read` for each of `names`, and `parent` for the rest, only when they are read. */
export function environment(
  names: Iterable<PropertyKey>,
  read: (name: PropertyKey) => unknown,
  parent: object = {},
): object {
  const getters = new Map(namesOf(parent).map((name) => [name, (): unknown => Reflect.get(parent, name)]))
  for (const name of names) getters.set(name, () => read(name))
  // The prototype serves what a parent that is an instance of a class keeps on its own.
  const env: object = Object.create(Object.getPrototypeOf(parent) === Object.prototype ? Object.prototype : parent)
  for (const [name, get] of getters) Object.defineProperty(env, name, { get, enumerable: true })
  return env
}

/** The modules that are being built, each for the one before it. */
export class Path {
  private readonly names = new Set<PropertyKey>()

  /** Throws a `WiringError` if `name` is being built already. */
  check(name: PropertyKey): void {
    if (this.names.has(name)) throw cycle([...this.names], name)
  }

  /** Calls `build` with `name` on the path. */
  within<A>(name: PropertyKey, build: () => A): A {
    this.check(name)
    this.names.add(name)
    try {
      return build()
    } finally {
      this.names.delete(name)
    }
  }
}
