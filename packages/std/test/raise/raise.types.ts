import { expectTypeOf } from 'expect-type'
import type { Either } from 'fp-ts/Either'
import type { NonEmptyArray } from 'fp-ts/NonEmptyArray'
import type { Concurrent, Kind, MonadError } from 'polyfx'
import { catchRaise, type Raise, type RaiseAll, withRaise, withRaiseAll } from 'polyfx/std'

type SoldOut = { readonly _tag: 'SoldOut'; readonly item: string }
type NoCredit = { readonly _tag: 'NoCredit' }
declare const soldOut: SoldOut
declare const noCredit: NoCredit
declare const charged: Either<NoCredit, number>
declare function reserve<F>(raise: Raise<F, SoldOut>): Kind<F, string>
declare function place<F>(raise: Raise<F, SoldOut | NoCredit>): Kind<F, string>

export function declared<F>(F: Concurrent<F>, raise: Raise<F, SoldOut | NoCredit>, item?: string): Kind<F, string> {
  return F.fx(function* ($) {
    if (item === undefined) return yield* $(raise(soldOut))
    const price: number = yield* $(raise.either(charged))
    const again: number = yield* $(raise.right(F.of(charged)))
    // One that raises less fits where more is allowed.
    return item.trim() + (yield* $(reserve(raise))) + price + again
  })
}

export function undeclared<F>(F: MonadError<F>, raise: Raise<F, SoldOut>): void {
  // @ts-expect-error NoCredit is not declared.
  raise(noCredit)
  // @ts-expect-error Nor as a Left.
  raise.either(charged)
  // @ts-expect-error Nor as the Left of an effect.
  raise.right(F.of(charged))
  // @ts-expect-error Nor in a function that is called.
  place(raise)
  // @ts-expect-error With no type on `raise`, nothing is declared.
  withRaise(F, (raise) => raise(soldOut))
  // @ts-expect-error Only withRaiseAll has room for several errors.
  withRaise(F, (raise: RaiseAll<F, SoldOut>) => raise.all([]))
}

export function fromTheReturnType<F>(F: MonadError<F>): Kind<F, Either<SoldOut, string>> {
  return withRaise(F, (raise) => reserve(raise))
}

export function narrowed<F>(F: MonadError<F>, raise: Raise<F, NoCredit>): Kind<F, string | number> {
  // @ts-expect-error SoldOut is neither handled nor declared.
  catchRaise(F, place<F>, (error) => raise(error))
  // @ts-expect-error The wrong kind is handled.
  catchRaise(F, place<F>, (error) => (error._tag === 'NoCredit' ? F.of(0) : raise(error)))
  return catchRaise(F, place<F>, (error) => (error._tag === 'SoldOut' ? F.of(error.item.length) : raise(error)))
}

declare const F: MonadError<'F'>
type Problems<A> = Kind<'F', Either<NonEmptyArray<SoldOut>, A>>

expectTypeOf(withRaise(F, place<'F'>)).toEqualTypeOf<Kind<'F', Either<SoldOut | NoCredit, string>>>()
expectTypeOf(catchRaise(F, place<'F'>, () => F.of(0))).toEqualTypeOf<Kind<'F', string | number>>()
expectTypeOf(catchRaise(F, place<'F'>, F.throwError)).toEqualTypeOf<Kind<'F', string>>()

const form = withRaiseAll(F, (raise: RaiseAll<'F', SoldOut>) =>
  raise.all({ one: reserve(raise), pair: raise.all([F.of(1), reserve(raise)]), list: raise.all([1].map(F.of)) }),
)
expectTypeOf(form).toEqualTypeOf<Problems<{ one: string; pair: [number, string]; list: number[] }>>()

export function notEffects<F>(raise: RaiseAll<F, SoldOut>): void {
  // @ts-expect-error A plain value is no effect.
  raise.all({ one: 1 })
  // @ts-expect-error Nor in an array.
  raise.all([1])
}
