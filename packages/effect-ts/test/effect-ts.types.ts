import type { Context } from 'effect/Context'
import type { Effect } from 'effect/Effect'
import { expectTypeOf } from 'expect-type'
import type { ConcurrentEffect, Kind } from 'polyfx'
import { fromEffect, toEffect } from 'polyfx/effect-ts'
import type { Raise } from 'polyfx/std'

type Db = { readonly _tag: 'Db' }
type Mail = { readonly _tag: 'Mail' }
type SoldOut = { readonly _tag: 'SoldOut' }
type NoCredit = { readonly _tag: 'NoCredit' }
declare const plain: Effect<number, SoldOut>
declare const needy: Effect<number, SoldOut, Db>

export const roundTrip = <F>(F: ConcurrentEffect<F>): Effect<number, SoldOut | NoCredit, Db | Mail> =>
  toEffect(F, (raise, services) => fromEffect(F, needy, { raise, services }))

export function mistakes<F>(F: ConcurrentEffect<F>, raise: Raise<F, NoCredit>, services: Context<Mail>): void {
  // @ts-expect-error SoldOut is not declared.
  fromEffect(F, plain, { raise })
  // @ts-expect-error It needs a Db.
  fromEffect(F, needy)
  // @ts-expect-error It still needs a Db.
  fromEffect(F, needy, {})
  // @ts-expect-error These services hold no Db.
  fromEffect(F, needy, { services })
  // @ts-expect-error With no types on them, nothing may be raised and nothing is provided.
  toEffect(F, (raise, services) => fromEffect(F, needy, { raise, services }))
}

declare const F: ConcurrentEffect<'F'>
const typed = toEffect(F, (raise: Raise<'F', SoldOut>, services: Context<Db>) =>
  fromEffect(F, needy, { raise, services }),
)

expectTypeOf(typed).toEqualTypeOf<Effect<number, SoldOut, Db>>()
expectTypeOf(toEffect(F, F.of(1))).toEqualTypeOf<Effect<number, unknown>>()
expectTypeOf(toEffect(F, () => F.of(1))).toEqualTypeOf<Effect<number>>()
expectTypeOf(fromEffect(F, plain)).toEqualTypeOf<Kind<'F', number>>()
