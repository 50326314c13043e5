import type { Concurrent } from '@polyfx/concurrent'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, deep, derivation, convention, cancelPoint, ordinary } =
  stating<Concurrent<U>>('Concurrent')

// Which of two things due at one moment goes first is not fixed, so a second branch starts half a millisecond late.

const races: Claim[] = [
  exact('race against never on the right', ({ F, fa }) => [F.race(fa, F.never), fa]),
  exact('race against never on the left', ({ F, fa }) => [F.race(F.never, fa), fa]),
  law('racing sleeps take the shorter time', ({ F, d, d2 }) => [
    F.race(F.sleep(d), F.sleep(d2)),
    F.sleep(Math.min(d, d2)),
  ]),
  uncancelled('the loser of a race is cancelled and awaited', ({ F, fa, fin, after, untilCancelled }) => [
    F.race(after(1, fa), untilCancelled(fin)),
    F.guarantee(after(1, fa), fin),
  ]),
  convention.uncancelled('a loser that fails anyway is reported', ({ F, e, after }) => [
    F.race(
      F.sleep(1),
      F.uncancellable(() => after(2, F.throwError(e))),
    ),
    after(2, F.reportError(e)),
  ]),
  ordinary.uncancelled('race from racePair', ({ F, fa, fb, after }) => [
    F.race(F.attempt(fa), after(0.5, F.attempt(fb))),
    F.chain(F.racePair(F.attempt(fa), after(0.5, F.attempt(fb))), (pair) => {
      const [end, loser] = pair._tag === 'Left' ? pair.left : [pair.right[1], pair.right[0]]
      return F.as(loser.cancel, end._tag === 'Completed' && end.value)
    }),
  ]),
  uncancelled('a racePair loser can be joined', ({ F, a, fa, after, completed }) => [
    F.chain(F.racePair(F.of(a), after(1, fa)), (x) =>
      x._tag === 'Left' ? F.tupled(F.of(x.left[0]), x.left[1].join) : F.never,
    ),
    F.tupled(F.of(completed(a)), after(1, fa)),
  ]),
  uncancelled('a racePair loser can be cancelled', ({ F, fin, after, untilCancelled }) => [
    F.chain(F.racePair(untilCancelled(fin), F.sleep(1)), (x) =>
      x._tag === 'Right' ? after(1, x.right[0].cancel) : F.unit,
    ),
    after(2, F.asUnit(fin)),
  ]),
  exact('cancelling a race cancels every branch', ({ F, note, after, steps, untilCancelled }) => [
    F.race(...[1, 2, 3].map((i) => untilCancelled(after(i, note(i))))),
    untilCancelled(steps(after(1, note(1)), after(1, note(2)), after(1, note(3)))),
  ]),
  exact('cancelling a racePair cancels both branches', ({ F, note, after, steps, untilCancelled }) => [
    F.racePair(untilCancelled(after(1, note(1))), untilCancelled(after(2, note(2)))),
    untilCancelled(steps(after(1, note(1)), after(1, note(2)))),
  ]),
  convention.law('an empty race fails', ({ F, errorName }) => [errorName(F.race()), F.of('RangeError')]),
  deep('nested races are stack safe', ({ F, nest }) => [nest(3000, F.of(1), (fa) => F.race(fa, F.never)), F.of(1)]),
  deep('cancelling nested races is stack safe', ({ F, nest, cancelAfter }) => [
    cancelAfter(
      1,
      nest(3000, F.never, (fa) => F.race(fa)),
    ),
    cancelAfter(1, F.never),
  ]),
  derivation('race', ({ F, derived, fa, fb, after }) => [F.race(fa, after(0.5, fb)), derived.race(fa, after(0.5, fb))]),
  derivation('racePair', ({ F, derived, fa, fb, after }) => [
    F.map(F.racePair(F.attempt(fa), after(0.5, F.attempt(fb))), (x) => (x._tag === 'Left' ? [x.left[0]] : x.right[1])),
    F.map(derived.racePair(F.attempt(fa), after(0.5, F.attempt(fb))), (x) =>
      x._tag === 'Left' ? [x.left[0]] : x.right[1],
    ),
  ]),
]

const timeouts: Claim[] = [
  exact('timeout passes on what is fast', ({ F, ending }) => [F.timeout(ending, 1_000_000), ending]),
  uncancelled('timeout cancels what is slow, waits, and fails', ({ F, d, fin, after, errorName, untilCancelled }) => [
    errorName(F.timeout(untilCancelled(fin), d)),
    after(d, F.as(fin, 'TimeoutError')),
  ]),
  cancelPoint.exact('timeout keeps the result of what is uncancellable', ({ F, ending, after }) => [
    F.timeout(
      F.uncancellable(() => after(1, ending)),
      0.5,
    ),
    F.uncancellable(() => after(1, ending)),
  ]),
  cancelPoint.exact('nested timeouts lose no result', ({ F, a, after }) => [
    F.timeout(
      F.timeout(
        F.uncancellable(() => after(3, F.of(a))),
        2,
      ),
      1,
    ),
    F.uncancellable(() => after(3, F.of(a))),
  ]),
  law('timeoutTo falls back when slow', ({ F, d, fa, after }) => [F.timeoutTo(F.never, d, fa), after(d, fa)]),
  law('timeoutTo does not catch an inner timeout', ({ F, d, fa }) => [
    F.timeoutTo(F.timeout(F.never, d), d + 1, fa),
    F.timeout(F.never, d),
  ]),
  derivation('timeout', ({ F, derived, fa, d }) => [F.timeout(fa, d - 0.5), derived.timeout(fa, d - 0.5)]),
  derivation('timeoutTo', ({ F, derived, fa, fb, d }) => [
    F.timeoutTo(fa, d - 0.5, fb),
    derived.timeoutTo(fa, d - 0.5, fb),
  ]),
]

export const raceEquations: Claim[] = [...races, ...timeouts]
