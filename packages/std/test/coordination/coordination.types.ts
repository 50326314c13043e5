import { expectTypeOf } from 'expect-type'
import type { Option } from 'fp-ts/Option'
import type { Async, Kind, MonadDefer } from 'polyfx'
import { Deferred, modifyEffect, modifyThen, MVar, Queue, Ref, Semaphore, StateCache, takeUpTo } from 'polyfx/std'

declare const F: Async<'F'>
declare const Sync: MonadDefer<'F'>

expectTypeOf(Ref.make(Sync, 0)).toEqualTypeOf<Kind<'F', Ref<'F', number>>>()
expectTypeOf(MVar.make(F, 'a')).toEqualTypeOf<Kind<'F', MVar<'F', string>>>()
expectTypeOf(StateCache.make(F, false)).toEqualTypeOf<Kind<'F', StateCache<'F', boolean> & Ref<'F', boolean>>>()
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
    // @ts-expect-error: an async function gives a Promise, and this Ref holds numbers
    ref.update(async (n) => n + 1)
    expectTypeOf(yield* $(takeUpTo(G, queue, 2))).toEqualTypeOf<number[]>()
    expectTypeOf(yield* $(modifyThen(G, ref, (n, poll) => [n + 1, poll(annotated.take)]))).toEqualTypeOf<string>()
    expectTypeOf(yield* $(modifyEffect(G, ref, (n) => G.of([n + 1, 'done'])))).toEqualTypeOf<string>()
    return yield* $(annotated.take)
  })

// Users implement these interfaces, so they gain no member.
expectTypeOf<keyof Queue<'F', 1>>().toEqualTypeOf<'offer' | 'take' | 'tryOffer' | 'tryTake' | 'size' | 'shutdown'>()
expectTypeOf<keyof Ref<'F', 1>>().toEqualTypeOf<'get' | 'set' | 'update' | 'modify'>()
expectTypeOf<keyof StateCache<'F', 1>>().toEqualTypeOf<
  'get' | 'set' | 'update' | 'observe' | 'subscribe' | 'getSnapshot'
>()
export const screen: Kind<'F', StateCache<'F', string>> = StateCache.make(F, 'idle')
