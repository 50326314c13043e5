import type { Kind } from '@polyfx/functor'
import { isThenable, uriOf } from '@polyfx/kernel'
import type { Bracket, Outcome } from '@polyfx/monad-error'
import { FinalizerStack } from '../resource/finalizer-stack'
import { type ResourceImpl, resourceOf } from '../resource/resource-impl'
import { CloseOrder } from './close-order'
import { environment, type Factory, Path } from './environment'
import { notOpen, readWhenClosed, type WiringError } from './wiring-error'

/**
 * The modules of one use of `wire.resource`.
 *
 * Only calling a module's function tells what it needs, and a read cannot wait. So when a function reads a Resource
 * that is not open yet, the read throws, the Resource is opened, and the function is called again. One that takes
 * what it needs in its parameter has done nothing by then.
 *
 * A module may also keep the environment and read it later. So each gets a view of its own, which notes its reads.
 */
export class OpenModules<F> {
  readonly env: object
  private readonly built = new Map<PropertyKey, unknown>()
  private readonly unopened = new Map<PropertyKey, ResourceImpl<F, unknown>>()
  private readonly path = new Path()
  /** The Resource that the calls under way are waiting for. It stands even if one of them catches the throw. */
  private awaited: PropertyKey | undefined = undefined
  private depth = 0
  private readonly order = new CloseOrder()
  private readonly finalizers = new Map<PropertyKey, FinalizerStack<F>>()
  private readonly closed = new Set<PropertyKey>()
  /** The first read of a closed module. It fails the closing at its end, so as to cut no release short. */
  private lateRead: WiringError | undefined = undefined

  constructor(
    private readonly F: Bracket<F>,
    private readonly factories: ReadonlyMap<PropertyKey, Factory>,
    parent: object | undefined,
    private readonly held: FinalizerStack<F>,
  ) {
    this.env = environment(factories.keys(), (name) => this.read(name), parent)
    held.push(() => (this.lateRead ? F.throwError(this.lateRead) : F.unit))
  }

  /** Builds the module `name`, after opening each Resource that it needs. */
  open(name: PropertyKey): Kind<F, unknown> {
    const { F } = this
    return F.chain(F.unit, () => {
      try {
        this.read(name)
        return F.unit
      } catch (error) {
        const { awaited } = this
        const resource = awaited === undefined ? undefined : this.unopened.get(awaited)
        if (awaited === undefined || !resource) throw error
        return F.chain(this.acquire(awaited, resource), (module) => {
          this.built.set(awaited, module)
          return this.open(name)
        })
      }
    })
  }

  private acquire(name: PropertyKey, resource: ResourceImpl<F, unknown>): Kind<F, unknown> {
    const { F, held } = this
    const own = new FinalizerStack(F, held.links)
    this.finalizers.set(name, own)
    this.order.noteOpen(name)
    held.push((outcome) => this.closeNext(outcome))
    return F.map(resource.into(own), (module) => (held.link(own.links), module))
  }

  private closeNext(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { F } = this
    const name = this.order.takeNext()
    const own = this.finalizers.get(name) as FinalizerStack<F>
    // One with nothing to release, such as a `Resource.lift`, stays as good to read as a plain module.
    if (own.isEmpty) return F.unit
    return F.guarantee(
      own.release(outcome),
      F.map(F.unit, () => this.closed.add(name)),
    )
  }

  private viewFor(reader: PropertyKey): object {
    const get = (env: object, name: PropertyKey): unknown => {
      if (this.factories.has(name)) this.order.noteRead(reader, name)
      if (this.closed.has(name) && !this.closed.has(reader)) this.lateRead ??= readWhenClosed(reader, name)
      return Reflect.get(env, name)
    }
    return new Proxy(this.env, { get })
  }

  private read(name: PropertyKey): unknown {
    if (this.depth === 0) this.awaited = undefined
    if (this.built.has(name)) return this.built.get(name)
    if (this.awaited === undefined && !this.unopened.has(name)) this.build(name)
    if (this.built.has(name)) return this.built.get(name)
    throw notOpen((this.awaited ??= name))
  }

  private build(name: PropertyKey): void {
    let module: unknown
    this.depth++
    try {
      module = this.path.within(name, () => this.factories.get(name)?.(this.viewFor(name)))
    } finally {
      this.depth--
    }
    if (this.awaited !== undefined) {
      // An async function turns the throw into a rejection, which is nobody's to handle.
      if (isThenable(module) && uriOf(module) === undefined) Promise.resolve(module).catch(() => undefined)
    } else if (String(uriOf(module)).startsWith('polyfx/Resource<')) {
      this.unopened.set(
        name,
        resourceOf(this.F, `wire.resource: the module ${String(name)}`, module as ResourceImpl<F, unknown>),
      )
    } else {
      this.built.set(name, module)
    }
  }
}
