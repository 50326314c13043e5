import { expectTypeOf } from 'expect-type'
import { IO, type URI } from 'polyfx/io'
import { Batcher, type Pool, type RateLimiter } from 'polyfx/std'

type Made<K, V> = IO<Batcher<URI, K, V>>

expectTypeOf(Batcher.make(IO, { load: (ids: number[]) => IO.of(ids.map(String)) })).toEqualTypeOf<
  Made<number, string>
>()
expectTypeOf(Batcher.make(IO, { load: (ids: number[]) => IO.of(new Map(ids.map((id) => [id, true]))) })).toEqualTypeOf<
  Made<number, boolean>
>()
expectTypeOf(
  Batcher.make(IO, {
    load: (keys: { id: string }[]) => IO.of(new Map(keys.map(({ id }) => [id, 1]))),
    keyOf: ({ id }) => id,
  }),
).toEqualTypeOf<Made<{ id: string }, number>>()

// What users faked before there were more counts and a cost still compiles.
export const stats: Pool<URI, number>['stats'] = IO.of({ idle: 0, busy: 0, waiting: 0 })
export const limiter: RateLimiter<URI> = { run: (fa) => fa }
// @ts-expect-error A misspelt option.
limiter.run(IO.unit, { costs: 2 })
