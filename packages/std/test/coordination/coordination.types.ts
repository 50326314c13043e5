import { expectTypeOf } from 'expect-type'
import type { Option } from 'fp-ts/Option'
import type { Async, Kind, MonadDefer } from 'polyfx'
import { Deferred, MVar, Queue, Ref, Semaphore, StateCache } from 'polyfx/std'

declare const F: Async<'F'>
declare const Sync: MonadDefer<'F'>

expectTypeOf(Ref.make(Sync, 0)).toEqualTypeOf<Kind<'F', Ref<'F', number>>>()
expectTypeOf(MVar.make(F, 'a')).toEqualTypeOf<Kind<'F', MVar<'F', string>>>()
expectTypeOf(StateCache.make(F, false)).toEqualTypeOf<Kind<'F', StateCache<'F', boolean>>>()
// @ts-expect-error: what can wait needs Async
Deferred.make(Sync)

export const polymorphic = <G>(G: Async<G>): Kind<G, string> =>
  G.fx(function* ($) {
    const annotated: Queue<G, string> = yield* $(Queue.bounded(G, 1))
    const queue = yield* $(Queue.bounded<G, number>(G, 1))
    const ref = yield* $(Ref.make(G, 0))
    const { withPermit } = yield* $(Semaphore.make(G, 1))
    expectTypeOf(yield* $(withPermit(queue.tryTake))).toEqualTypeOf<Option<number>>()
    expectTypeOf(yield* $(ref.modify((n) => [n + 1, `was ${n}`]))).toEqualTypeOf<string>()
    // @ts-expect-error: not an item of this queue
    queue.offer('one')
    // @ts-expect-error: the new value comes first
    ref.modify((n) => [`was ${n}`, n + 1])
    return yield* $(annotated.take)
  })
