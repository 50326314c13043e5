/*
 * A view of a service in which all that its members give has gone through one function.
 *
 * - It is a Proxy and no copy, so a counter that is read through it is current, and a member that is made on demand is
 *   found. The target is a blank, as a Proxy must give a frozen target's members unchanged.
 * - Methods and getters run on the original, so private fields work, and a method's calls of its own `this` are not
 *   wrapped again.
 */
import { isThenable, uriOf } from '@polyfx/kernel'

/** Which member of a service was called, and with what arguments. */
export interface ServiceCall {
  /** The path to the member, such as `'get'` or `'admin.ban'`. It is `''` if the service itself is a function. */
  readonly name: string
  /** The arguments. It is empty for a member that is itself an effect, a Stream or a Resource. */
  readonly args: ReadonlyArray<unknown>
}

/** What to do with a service. */
export interface Mapping {
  /** Whether a member is something to run, and no method, part or data. */
  readonly isWork: (member: unknown) => boolean
  /** Gets each such member, and whatever a method returns. `called` is the function that the user's code has called. */
  readonly wrap: (value: unknown, call: ServiceCall, called?: unknown) => unknown
}

const isObject = (value: unknown): value is object => Object(value) === value

const isClass = (f: object): boolean => Object.getOwnPropertyDescriptor(f, 'prototype')?.writable === false

/** Whether `value` is or holds a method or work. What does not is data, and keeps its identity. */
function isPart(value: unknown, mapping: Mapping): value is object {
  const found = new Set([value])
  for (const next of found) {
    if (mapping.isWork(next) || (typeof next === 'function' && !isClass(next))) return true
    if (!mayHoldParts(next)) continue
    // The last prototype is `Object.prototype`, of whichever realm.
    for (let layer = next; layer; layer = Array.isArray(next) ? null : Object.getPrototypeOf(layer)) {
      if (layer !== next && Object.getPrototypeOf(layer) === null && Object.hasOwn(layer, 'isPrototypeOf')) break
      for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(layer))) {
        if (member.get) return true
        if (key !== 'constructor' && isObject(member.value)) found.add(member.value)
      }
    }
  }
  return false
}

/** A Map, a Date, a Promise, another instance's effect and a typeclass instance have methods, but are no parts. */
const mayHoldParts = (value: unknown): value is object =>
  Array.isArray(value) ||
  (Object.prototype.toString.call(value) === '[object Object]' &&
    uriOf(value) === undefined &&
    !isThenable(value) &&
    !('URI' in (value as object) && 'isEffect' in (value as object)))

/** The view behind each Proxy. */
const views = /* @__PURE__ */ new WeakMap<object, View>()

/** The view of `service`, whose members' names begin with `name`, if that is not empty. */
export function mapService<S extends object>(service: S, name: string, mapping: Mapping): S {
  return new View(service, name, mapping, undefined).proxy as S
}

/** The view of the service, of one of its parts or of one method. It is the handler of its own Proxy. */
class View implements ProxyHandler<object> {
  readonly proxy: object
  private members: Map<PropertyKey, { readonly original: unknown; readonly mapped: unknown }> | undefined = undefined

  constructor(
    private readonly original: object,
    private readonly name: string,
    private readonly mapping: Mapping,
    private readonly owner: View | undefined,
  ) {
    const blank = typeof original === 'function' ? function () {}.bind(undefined) : Array.isArray(original) ? [] : {}
    // Node's console shows the target of a Proxy, unless that says otherwise.
    Reflect.set(blank, Symbol.for('nodejs.util.inspect.custom'), () => original)
    this.proxy = new Proxy(blank, this)
    views.set(this.proxy, this)
  }

  get(_: object, key: PropertyKey): unknown {
    const member: unknown = Reflect.get(this.original, key)
    if (!isObject(member) || this.isBuiltIn(key)) return member
    const known = this.members?.get(key)
    if (known?.original === member) return known.mapped
    const mapped = this.map(member, this.name ? `${this.name}.${String(key)}` : String(key))
    ;(this.members ??= new Map()).set(key, { original: member, mapped })
    return mapped
  }

  apply(_: object, given: unknown, args: unknown[]): unknown {
    const { owner, original, name } = this
    const self = owner && (given === undefined || given === owner.proxy) ? owner.original : given
    const result: unknown = Reflect.apply(original as () => unknown, self, args)
    // A method that returns its `this` must not lead out of the view.
    if (owner && result === owner.original) return owner.proxy
    return this.mapping.wrap(result, { name, args }, View.prototype.apply)
  }

  construct(_: object, args: unknown[]): object {
    return Reflect.construct(this.original as () => unknown, args) as object
  }

  getOwnPropertyDescriptor(blank: object, key: PropertyKey): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(this.original, key)
    if (Array.isArray(blank) && key === 'length') return { ...own, writable: true }
    if (!own) return undefined
    const { enumerable = false, writable = true } = own
    if ('value' in own) return { value: this.get(blank, key), enumerable, writable, configurable: true }
    const set = (value: unknown): boolean => this.set(blank, key, value)
    return { get: () => this.get(blank, key), set, enumerable, configurable: true }
  }

  set(_: object, key: PropertyKey, value: unknown): boolean {
    // A spy that is taken off puts back what it had read.
    const isOwn = views.get(value as object)?.owner === this
    return Reflect.set(this.original, key, isOwn ? views.get(value as object)?.original : value)
  }

  defineProperty(_: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.original, key, descriptor)
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    return Reflect.deleteProperty(this.original, key)
  }

  has(_: object, key: PropertyKey): boolean {
    return Reflect.has(this.original, key)
  }

  ownKeys(): Array<string | symbol> {
    return Reflect.ownKeys(this.original)
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.original)
  }

  /** To freeze the blank would break every other trap. */
  preventExtensions(): boolean {
    return false
  }

  /** `call`, `bind` and an array's `map` must run on the view, or they would lead out of it. */
  private isBuiltIn(key: PropertyKey): boolean {
    const { original } = this
    if (key === '__proto__' || key === 'constructor') return true
    if (Array.isArray(original)) return key in Array.prototype
    return typeof original === 'function' && (key === 'prototype' || key in Function.prototype)
  }

  private map(member: object, name: string): unknown {
    const { mapping } = this
    if (mapping.isWork(member)) return mapping.wrap(member, { name, args: [] })
    return isPart(member, mapping) ? new View(member, name, mapping, this).proxy : member
  }
}
