import type { Context } from 'effect/Context'
import type { Effect } from 'effect/Effect'
import type { Scope } from 'effect/Scope'
import type { Stream as EffectStream } from 'effect/Stream'
import { expectTypeOf } from 'expect-type'
import type { ConcurrentEffect } from 'polyfx'
import { effectFacade, resourceFromEffect, resourceToEffect, streamFromEffect, streamToEffect } from 'polyfx/effect-ts'
import type { Callback, Caller, Facade, Held, Many, Options } from 'polyfx/facade'
import { type Raise, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'

type Db = { readonly _tag: 'Db' }
type NotFound = { readonly _tag: 'NotFound' }
type Refused = { readonly _tag: 'Refused' }
declare const F: ConcurrentEffect<'F'>
declare const needy: Effect<string, Refused, Db>

function shelf<C extends Caller, F>({ F, one, many, held }: Facade<C, F>) {
  return <E = never, R = never>(token: Callback<C, [], string, E, R>) => ({
    get: (key: string, ...options: Options<C>) =>
      one(options, (raise: Raise<F, NotFound>) => (key ? F.of(key) : raise({ _tag: 'NotFound' }))),
    list: (...options: Options<C>): Many<C, string, E, R> => many(options, (_, call) => Stream.lift(F, call(token))),
    lock: (...options: Options<C>): Held<C, string, E, R> => held(options, (_, call) => Resource.lift(F, call(token))),
    // @ts-expect-error The callback's services would be missing from the type.
    hidden: (...options: Options<C>): Many<C, string, E> => many(options, (_, call) => Stream.lift(F, call(token))),
  })
}

const client = shelf(effectFacade(F))(() => needy)
expectTypeOf(client.get).toEqualTypeOf<(key: string) => Effect<string, NotFound>>()
expectTypeOf(client.list()).toEqualTypeOf<EffectStream<string, Refused, Db>>()
expectTypeOf(client.lock()).toEqualTypeOf<Effect<string, Refused, Db | Scope>>()
// @ts-expect-error A callback of another kind.
shelf(effectFacade(F))(async () => 'token')

declare const rows: EffectStream<number, Refused, Db>
declare const connection: Effect<number, Refused, Db | Scope>
declare const lock: Effect<number, Refused, Scope>

const rowsAgain = streamToEffect(F, (raise: Raise<'F', Refused>, services: Context<Db>) =>
  streamFromEffect(F, rows, { raise, services }),
)
const connectionAgain = resourceToEffect(F, (raise: Raise<'F', Refused>, services: Context<Db>) =>
  resourceFromEffect(F, connection, { raise, services }),
)
expectTypeOf(rowsAgain).toEqualTypeOf<typeof rows>()
expectTypeOf(connectionAgain).toEqualTypeOf<typeof connection>()
expectTypeOf(resourceFromEffect(F, lock)).toEqualTypeOf<Resource<'F', number>>()
expectTypeOf(streamToEffect(F, Stream.range(F, 0, 3))).toEqualTypeOf<EffectStream<number, unknown>>()
expectTypeOf(resourceToEffect(F, Resource.of(F, 1))).toEqualTypeOf<Effect<number, unknown, Scope>>()
// @ts-expect-error It needs a Db.
streamFromEffect(F, rows)
// @ts-expect-error It needs a Db.
resourceFromEffect(F, connection)
