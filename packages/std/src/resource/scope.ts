import type { Concurrent, Fiber } from '@polyfx/concurrent'
import { guards, type Kind } from '@polyfx/functor'
import { make } from './constructors'
import { requireInstance } from './require-instance'
import type { Resource } from './types'

/** A lifetime for fibers. Closing it cancels those that still run, all at once, and waits for their finalizers. */
export interface Scope<F> {
  /**
   * Like `F.fork`, but the fiber ends with the scope at the latest. Its failure stops no other fiber: it goes to
   * whoever joins, or else is reported. Once the scope has begun to close, fails with a `ScopeClosedError`.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
}

/** The failure of `fork` on a scope that is closed or closing. The effect was not started. */
export class ScopeClosedError extends Error {
  override readonly name: 'ScopeClosedError' = 'ScopeClosedError' as const

  constructor() {
    super('Scope.fork: the scope is closed. Fork while its Resource is held, or in a scope that lives longer.')
  }
}

function openScope<F>(F: Concurrent<F>): { scope: Scope<F>; close: Kind<F, unknown> } {
  const members = new Set<{ cancel: Kind<F, void> }>()
  let closed = false
  const fork = <A>(fa: Kind<F, A>): Kind<F, Fiber<F, A>> =>
    guards(F).badEffect('Scope.fork', fa) ??
    F.defer(() => {
      if (closed) throw new ScopeClosedError()
      const member = { cancel: F.cede }
      members.add(member)
      const child = F.guarantee(
        fa,
        F.later(() => members.delete(member)),
      )
      return F.uncancellable(() => F.map(F.fork(child), (fiber) => ((member.cancel = fiber.cancel), fiber)))
    })
  const close = F.defer(() => ((closed = true), F.parTraverse(members, (member) => member.cancel)))
  return { scope: { fork }, close }
}

/** Makes scopes. */
export const Scope = {
  /** A scope that is open while the Resource is held. Its release cannot be cancelled, and never fails. */
  make: <F>(F: Concurrent<F>): Resource<F, Scope<F>> => {
    requireInstance('Scope.make', F, 'Concurrent')
    const opening = F.later(() => openScope(F))
    return make(F, opening, ({ close }) => close).map(({ scope }) => scope)
  },
} as const
