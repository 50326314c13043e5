// Checked by the compiler, and never run.
import * as E from 'fp-ts/Either'
import { type Concurrent, type Kind, type Monad, pipeable } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK, toObservable } from 'polyfx/rxjs'

export const polymorphic = <F>(F: Concurrent<F>) => {
  // @ts-expect-error A Promise is not an effect.
  F.chain(F.unit, async () => 1)
  // @ts-expect-error Nor is nothing.
  F.chain(F.unit, () => {})
  // @ts-expect-error A polymorphic program cannot use one interpreter's effect.
  F.chain(F.unit, () => IO.unit)
  // @ts-expect-error Nor in a race.
  F.race(F.unit, IO.unit)
  // @ts-expect-error Nor in a record.
  F.parStruct({ a: F.unit, b: Promise.resolve(1) })
  // @ts-expect-error Only the edge can run a program.
  void F.runPromise

  F.fx(function* ($) {
    // @ts-expect-error A Promise cannot be bound.
    yield* $(Promise.resolve(1))
    // @ts-expect-error Another interpreter's effect cannot be bound.
    yield* $(PromiseK.of(1))
    // @ts-expect-error An effect is bound through `$`.
    yield* F.unit
    // @ts-expect-error A Left needs `fxEither`.
    yield* $.either(E.left(1))
  })
  // @ts-expect-error The star is needed.
  F.fx(function* ($) {
    yield $(F.unit)
  })
}

export const tooWeak = <F>(F: Monad<F>) => {
  // @ts-expect-error A Monad has no timeouts.
  void pipeable(F).timeout
  F.fx(function* ($) {
    // @ts-expect-error Nor finalizers.
    yield* $.guarantee(F.unit)
  })
}

declare const program: <F>(F: Concurrent<F>, fa: Kind<F, number>) => Kind<F, number>

// @ts-expect-error The instance and the effect must agree.
program(IO, PromiseK.of(1))
// @ts-expect-error An interpreter binds only its own effects.
IO.chain(IO.unit, () => ObservableK.unit)
// @ts-expect-error And runs only its own.
void IO.runPromise(PromiseK.unit)
// @ts-expect-error Also as an Observable.
toObservable(ObservableK, IO.unit)
