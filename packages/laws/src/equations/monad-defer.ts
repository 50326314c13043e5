import type { MonadDefer } from '@polyfx/async'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, deep, apart, derivation } = stating<MonadDefer<U>>('MonadDefer')

export const monadDeferEquations: Claim[] = [
  apart('a side effect can be seen', ({ F, log }) => [F.later(() => log('ran')), F.unit]),
  law('later is of', ({ F, a }) => [F.later(() => a), F.of(a)]),
  law('defer is its effect', ({ F, fa }) => [F.defer(() => fa), fa]),
  law('a throw in later is a failure', ({ F, e, raise }) => [F.later(() => raise(e)), F.throwError(e)]),
  law('a throw in defer is a failure', ({ F, e, raise }) => [F.defer(() => raise(e)), F.throwError(e)]),
  law('a throw in map is a failure', ({ F, e, raise }) => [F.map(F.unit, () => raise(e)), F.throwError(e)]),
  law('a throw in chain is a failure', ({ F, e, raise }) => [F.chain(F.unit, () => raise(e)), F.throwError(e)]),
  law('a throw in a handler is a failure', ({ F, e, e2, raise }) => [
    F.handleErrorWith(F.throwError(e), () => raise(e2)),
    F.throwError(e2),
  ]),
  // Both sides are built in each run, so these build within a `chain`, where only the left side does it.
  law('building runs nothing', ({ F, log }) => [
    F.chain(F.unit, () => F.of(void [F.later(() => log('later')), F.defer(() => F.of(log('defer')))])),
    F.unit,
  ]),
  law('building map over of runs nothing', ({ F, log }) => [F.defer(() => F.of(void F.map(F.of(1), log))), F.unit]),
  law('building chain over of runs nothing', ({ F, log }) => [
    F.map(F.unit, () => void F.chain(F.of(1), (x) => F.of(log(x)))),
    F.unit,
  ]),
  law('building a handler, a mask or a loop runs nothing', ({ F, log, right }) => [
    F.later(() => {
      F.handleErrorWith(F.throwError('handler'), (x) => F.of(log(x)))
      F.uncancellable(() => F.of(log('mask')))
      F.tailRecM('tailRecM', (x) => F.of(right(log(x))))
      F.traverse(['traverse'], (x) => F.of(log(x)))
      F.fx(function* () {
        log('fx')
      })
    }),
    F.unit,
  ]),
  law('nothing is memoised', ({ F, log, steps }) => [
    F.chain(F.of(F.later(() => log('ran'))), (fa) => steps(fa, fa)),
    steps(
      F.later(() => log('ran')),
      F.later(() => log('ran')),
    ),
  ]),
  law('each run of fx starts afresh', ({ F, log, note, steps }) => [
    F.chain(
      F.of(
        F.fx(function* ($) {
          log(yield* $(F.of('ran')))
        }),
      ),
      (fa) => steps(fa, fa),
    ),
    steps(note('ran'), note('ran')),
  ]),
  law('thenables stay wrapped', ({ F, thenable, collect }) => [
    F.map(collect([F.of(thenable), F.later(() => thenable), F.map(F.unit, () => thenable)]), (xs) =>
      xs.map((x) => x === thenable),
    ),
    F.of([true, true, true]),
  ]),
  law('forever repeats until a failure', ({ F, n, e, log, raise, note, range, collect, steps }) => [
    F.chain(
      F.later(() => range(n)),
      (rest) => F.forever(F.later(() => (rest.length > 0 ? log(rest.shift()) : raise(e)))),
    ),
    steps(collect(range(n).map(note)), F.throwError(e)),
  ]),
  deep('left binds are stack safe', ({ F, nest }) => [
    nest(100_000, F.of(0), (fa) => F.chain(fa, (x) => F.of(Number(x) + 1))),
    F.of(100_000),
  ]),
  deep('right binds are stack safe', ({ F, recur }) => [
    recur(0, (i, again) => (i < 100_000 ? F.chain(F.of(i + 1), again) : F.of(i))),
    F.of(100_000),
  ]),
  deep('maps are stack safe', ({ F, recur }) => [
    recur(0, (i, again) => F.map(i < 20_000 ? F.defer(() => again(i + 1)) : F.of(-1), (x) => Number(x) + 1)),
    F.of(20_000),
  ]),
  deep('attempts are stack safe', ({ F, nest }) => [F.asUnit(nest(100_000, F.unit, F.attempt)), F.unit]),
  deep('handlers are stack safe', ({ F, recur }) => [
    recur(0, (i, again) => (i < 20_000 ? F.handleErrorWith(F.throwError(i), () => again(i + 1)) : F.of(i))),
    F.of(20_000),
  ]),
  deep('defers are stack safe', ({ F, nest }) => [nest(20_000, F.of(1), (fa) => F.defer(() => fa)), F.of(1)]),

  derivation('defer', ({ F, derived, fa, fb }) => [
    F.uncancellable((poll) => F.followedBy(fa, poll(F.defer(() => fb)))),
    F.uncancellable((poll) => F.followedBy(fa, poll(derived.defer(() => fb)))),
  ]),
  derivation('later', ({ F, derived, fa, log }) => [
    F.uncancellable((poll) => F.followedBy(fa, poll(F.later(() => log('ran'))))),
    F.uncancellable((poll) => F.followedBy(fa, poll(derived.later(() => log('ran'))))),
  ]),
]
