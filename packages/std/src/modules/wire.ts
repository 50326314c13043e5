import { requireInstance } from '@polyfx/functor'
import { anything } from '@polyfx/kernel'
import type { Bracket } from '@polyfx/monad-error'
import type { Resource } from '../resource/resource'
import { lifted, ResourceImpl } from '../resource/resource-impl'
import { environment, factoriesOf, Path } from './environment'
import { OpenModules } from './open-modules'
import type { Wire } from './wire-types'

interface Options {
  readonly parent?: object
  readonly only?: ReadonlyArray<PropertyKey>
}

function wireLazily(modules: unknown, options: Options = {}): object {
  const factories = factoriesOf('wire', modules, options, { parent: anything })
  const built = new Map<PropertyKey, unknown>()
  const path = new Path()
  const read = (name: PropertyKey): unknown => {
    if (!built.has(name)) {
      const module = path.within(name, () => factories.get(name)?.(env))
      built.set(name, module)
    }
    return built.get(name)
  }
  const env = environment(factories.keys(), read, options.parent)
  return env
}

function wireResource<F>(F: Bracket<F>, modules: unknown, options: Options = {}): Resource<F, object> {
  requireInstance('wire.resource', F, 'Bracket')
  try {
    const factories = factoriesOf('wire.resource', modules, options, { parent: anything, only: anything })
    const { parent, only = [...factories.keys()] } = options
    if (!Array.isArray(only)) throw new TypeError('wire.resource: expected an array of module names as `only`')
    const roots: PropertyKey[] = [...only]
    const unknown = roots.filter((name) => !factories.has(name)).map(String)
    if (unknown.length > 0) throw new TypeError(`wire.resource: \`only\` names no module: ${unknown.join(', ')}`)
    return new ResourceImpl(F, (held) => {
      const scope = new OpenModules(F, factories, parent, held)
      const opening = F.traverse(roots, (name) => scope.open(name))
      return F.as(opening, scope.env)
    })
  } catch (error) {
    return lifted(F, F.throwError(error))
  }
}

/**
 * Builds the modules of an application from functions that name what they need, and returns an object of them all.
 *
 * A module is any value, and the object is called the environment. The functions may be in any order. A dependency that
 * is missing, or has the wrong type, is a compile error that names it. A test replaces a module for all that need it by
 * replacing one function.
 *
 * For modules that must be closed, use `wire.resource`. {@link Wire} has the options and the rules of both.
 *
 * @example
 * ```ts
 * import { wire } from 'polyfx/std'
 *
 * interface Clock {
 *   readonly hour: () => number
 * }
 *
 * const live = {
 *   greet: ({ clock }: { clock: Clock }) => {
 *     return (name: string) => `Good ${clock.hour() < 12 ? 'morning' : 'day'}, ${name}`
 *   },
 *   clock: (): Clock => ({ hour: () => new Date().getHours() }),
 * }
 *
 * // The application is `wire(live)`. A test replaces the clock:
 * const env = wire({ ...live, clock: () => ({ hour: () => 9 }) })
 *
 * console.log(env.greet('world')) // => Good morning, world
 * ```
 */
export const wire = /* @__PURE__ */ Object.assign(wireLazily, { resource: wireResource }) as Wire
