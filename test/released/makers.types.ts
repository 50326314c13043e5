import { expectTypeOf } from 'expect-type'
import { pipe } from 'fp-ts/function'
import type { Kind } from 'polyfx'
import { IO, type URI } from 'polyfx/io'
import { Deferred, MVar, Queue } from 'polyfx/std'

// Each has one signature. `pipe` could not infer through an overload, such as one that takes the item's type alone.
expectTypeOf(pipe(IO, Queue.unbounded)).toEqualTypeOf<Kind<URI, Queue<URI, unknown>>>()
expectTypeOf(pipe(IO, Deferred.make)).toEqualTypeOf<Kind<URI, Deferred<URI, unknown>>>()
expectTypeOf(pipe(IO, MVar.empty)).toEqualTypeOf<Kind<URI, MVar<URI, unknown>>>()
