import { expectTypeOf } from 'expect-type'
import * as t from 'io-ts'
import type { Async, Kind } from 'polyfx'
import { IO } from 'polyfx/io'
import { decode, decodeJson, fetchJson, fetchJsonResponse, type JsonResponse } from 'polyfx/io-ts'

declare const Parsed: t.Type<number, string, string>

expectTypeOf(decode(IO, t.number, 'anything')).toEqualTypeOf<IO<number>>()
expectTypeOf(decode(IO, Parsed, '1')).toEqualTypeOf<IO<number>>()
expectTypeOf(decodeJson(IO, t.array(t.string), Buffer.from('[]'))).toEqualTypeOf<IO<string[]>>()
expectTypeOf(fetchJsonResponse(IO, t.string, '/')).toEqualTypeOf<IO<JsonResponse<string>>>()

export const polymorphic = <F>(F: Async<F>): Kind<F, number> => fetchJson(F, t.number, '/', { fetch, maxBytes: 10 })

// @ts-expect-error this codec takes only strings
decode(IO, Parsed, 1)
// @ts-expect-error a parsed value is for `decode`
decodeJson(IO, t.number, { a: 1 })
