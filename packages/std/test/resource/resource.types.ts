import { expectTypeOf } from 'expect-type'
import type { Bracket, Concurrent, ConcurrentEffect, Fiber, Kind, Monad } from 'polyfx'
import { type Allocated, type Opened, Resource, type ResourceURI, Scope } from 'polyfx/std'

export async function inference<F>(F: ConcurrentEffect<F>, port: Resource<F, number>, host: Resource<F, string>) {
  const R = Resource.monad(F)
  const asMonad: Monad<ResourceURI<F>> = R
  const covariant: Resource<F, number | string> = port
  const tuple: Resource<F, [number, string]> = Resource.parTupled(F, port, host)
  const record: Resource<F, { port: number; host: string }> = Resource.parStruct(F, { port, host })
  const fiber: Resource<F, Fiber<F, number>> = Resource.background(F, F.now)
  const block: Resource<F, string> = R.fx(function* ($) {
    return (yield* $(host)).repeat(yield* $(port))
  })
  const held: Kind<F, number> = F.fx(function* ($) {
    return yield* port.hold($)
  })
  await using opened = await Resource.open(F, R.fix(R.as(port, true)))
  expectTypeOf(opened.value).toEqualTypeOf<boolean>()
  return [asMonad, covariant, tuple, record, fiber, block, held]
}

export function refusals<F, G>(F: Concurrent<F>, weak: Bracket<F>, other: Resource<G, number>, handle: Disposable) {
  Resource.make(weak, weak.unit, () => weak.unit)
  Resource.fromDisposable(F, F.of(handle))
  // @ts-expect-error it has no dispose method
  Resource.fromDisposable(F, F.of({ close: () => undefined }))
  // @ts-expect-error a scope needs fibers
  Scope.make(weak)
  // @ts-expect-error another interpreter's Resource
  Resource.of(F, 1).chain(() => other)
  // @ts-expect-error an effect is not a Resource
  Resource.of(F, 1).chain(F.of)
  // @ts-expect-error a Resource is not an effect
  F.map(Resource.of(F, 1), String)
}

/** Users make these themselves, as in a test double. */
export function doubles<F>(F: Bracket<F>, close: () => Promise<void>): [Allocated<F, number>, Opened<number>] {
  return [
    { value: 1, release: F.unit },
    { value: 1, close, [Symbol.asyncDispose]: close },
  ]
}
