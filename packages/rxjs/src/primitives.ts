import type { Register } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { ConcurrentEffect, EffectPrimitive } from '@polyfx/effect'
import { guards, type Kind, type Primitives } from '@polyfx/functor'
import type { Mask, Source } from './fiber'
import { type Connect, Single, toKind, toSingle, unsafeFiber } from './single'
import { type Callback, CatchSink, ChainSink, failure, just, MapSink, OnCancelSink, project, underMask } from './sinks'
import { URI } from './uri'

type Instance = ConcurrentEffect<URI>

const mapping: Connect<Source, Callback> = (fiber, sink, source, f) =>
  fiber.subscribe(source, new MapSink(fiber, sink, f))

const chaining: Connect<Source, Callback> = (fiber, sink, source, f) =>
  fiber.subscribe(source, new ChainSink(fiber, sink, f))

const catching: Connect<Source, Callback> = (fiber, sink, source, f) =>
  fiber.subscribe(source, new CatchSink(fiber, sink, f))

const finalizing: Connect<Source, Source> = (fiber, sink, source, finalizer) =>
  fiber.subscribe(source, new OnCancelSink(fiber, sink, finalizer))

const polling: Connect<Source, Mask> = (fiber, sink, source, mask) =>
  fiber.subscribe(source, fiber.mask === mask ? underMask(fiber, sink, mask.outer) : sink)

const masking: Connect<Callback, undefined> = (fiber, sink, body) => {
  const mask: Mask = { outer: fiber.mask }
  const poll = (fa: Kind<URI, unknown>): Kind<URI, never> => badEffect('poll', fa) ?? make(polling, toSingle(fa), mask)
  fiber.subscribe(project('uncancellable', body, poll), underMask(fiber, sink, mask))
}

const waiting: Connect<Register<unknown, Supervisor<URI>>, undefined> = (fiber, sink, register) =>
  fiber.isCancelled ? fiber.complete(sink) : fiber.listen(register, sink)

const make = <A, B>(kind: Connect<A, B>, a: A, b: B): Kind<URI, never> => toKind(new Single(kind, a, b))

const operator =
  (where: string, kind: Connect<Source, Callback>) =>
  (fa: Kind<URI, unknown>, f: Callback): Kind<URI, never> =>
    badEffect(where, fa) ?? badFunction(where, f) ?? make(kind, toSingle(fa), f)

const isEffect = (value: unknown): value is Kind<URI, unknown> => value instanceof Single
const of: Instance['of'] = (a) => toKind(just(a))
const map: Instance['map'] = operator('map', mapping)
const { badEffect, badFunction } = guards<URI>({ URI, isEffect, of, map })

/** The primitives of `ObservableK`, and `map` for speed. */
export const primitives: Primitives<Instance, EffectPrimitive> = {
  URI,
  isEffect,
  of,
  map,
  throwError: (error) => toKind(failure(error)),
  chain: operator('chain', chaining),
  handleErrorWith: operator('handleErrorWith', catching),
  uncancellable: (body) => badFunction('uncancellable', body) ?? make(masking, body, undefined),
  onCancel: (fa, finalizer) =>
    badEffect('onCancel', fa) ??
    badEffect('onCancel', finalizer) ??
    make(finalizing, toSingle(fa), toSingle(finalizer)),
  wait: (register) => badFunction('wait', register) ?? make(waiting, register, undefined),
  unsafeFiber,
}
