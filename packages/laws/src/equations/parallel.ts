import type { Concurrent } from '@polyfx/concurrent'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, deep, balanced, derivation, convention } = stating<Concurrent<U>>('Concurrent')

const traversals: Claim[] = [
  law('parallel sleeps take the longer time', ({ F, d, d2 }) => [
    F.asUnit(F.parTupled(F.sleep(d), F.sleep(d2))),
    F.sleep(Math.max(d, d2)),
  ]),
  law('parTraverse keeps order', ({ F, items, after }) => [
    F.parTraverse(items, (x, i) => after(x, F.of([x, i]))),
    after(Math.max(0, ...items), F.of(items.map((x, i) => [x, i]))),
  ]),
  law('parStruct keeps its keys', ({ F, a, b, after }) => [
    F.parStruct({ slow: after(2, F.of(a)), fast: after(1, F.of(b)) }),
    after(2, F.of({ slow: a, fast: b })),
  ]),
  law('parTraverse with a limit of one is traverse', ({ F, items, k }) => [
    F.parTraverse(items, k, { concurrency: 1 }),
    F.traverse(items, k),
  ]),
  law('parTraverse honours its limit', ({ F, n, d, range }) => [
    F.asUnit(F.parTraverse(range(7), () => F.sleep(d), { concurrency: n })),
    F.sleep(Math.ceil(7 / n) * d),
  ]),
  law('parTraverse starts an item as soon as one ends', ({ F, d }) => [
    F.asUnit(F.parTraverse([3 * d, d, d, d], F.sleep, { concurrency: 2 })),
    F.sleep(3 * d),
  ]),
  uncancelled('parTraverse fails fast', ({ F, d, e, fin, note, after, steps, untilCancelled }) => [
    F.parTraverse([untilCancelled(fin), after(d, F.throwError(e)), note('started')], (x) => x, { concurrency: 2 }),
    steps(after(d, fin), F.throwError(e)),
  ]),
  uncancelled('parTraverse lets items wait on each other', ({ F, n, range, right }) => [
    F.chain(
      F.later((): Array<() => void> => []),
      (waiting) =>
        F.parTraverse(range(20 * n), (i) =>
          F.async((cb) => waiting.push(() => cb(right(i))) === 20 * n && waiting.forEach((wake) => wake())),
        ),
    ),
    F.of(range(20 * n)),
  ]),
  convention.uncancelled('a second, different failure in parallel is reported', ({ F, e, e2, after, steps }) => [
    F.parTupled(
      after(1, F.throwError(e)),
      F.uncancellable(() => after(2, F.throwError(e2))),
    ),
    steps(after(2, F.when(e2 !== e, F.reportError(e2))), F.throwError(e)),
  ]),
  exact('cancelling parTraverse cancels every branch', ({ F, note, after, steps, untilCancelled }) => [
    F.parTraverse([1, 2, 3], (i) => untilCancelled(after(i, note(i))), { concurrency: 2 }),
    untilCancelled(steps(after(1, note(1)), after(1, note(2)))),
  ]),
  exact('cancelling parTupled cancels every branch', ({ F, note, after, steps, untilCancelled }) => [
    F.parTupled(untilCancelled(after(2, note(2))), untilCancelled(after(1, note(1)))),
    untilCancelled(steps(after(1, note(1)), after(1, note(2)))),
  ]),
  convention.law('parTraverse with a limit of zero fails', ({ F, errorName }) => [
    errorName(F.parTraverse([1], F.of, { concurrency: 0 })),
    F.of('RangeError'),
  ]),
  deep('nested parTupled is stack safe', ({ F, nest }) => [
    nest(3000, F.unit, (fa) => F.asUnit(F.parTupled(fa, F.unit))),
    F.unit,
  ]),
  deep('a long parTraverse is stack safe', ({ F, range }) => [
    F.map(F.parTraverse(range(10_000), F.of, { concurrency: 2 }), (xs) => xs.length),
    F.of(10_000),
  ]),
  derivation('parTraverse', ({ F, derived, fa, fb, fc, n, after }) => [
    F.parTraverse([fa, after(0.5, fb), after(0.25, fc)], (x) => x, { concurrency: n }),
    derived.parTraverse([fa, after(0.5, fb), after(0.25, fc)], (x) => x, { concurrency: n }),
  ]),
  derivation('parTupled', ({ F, derived, fa, fb, after }) => [
    F.parTupled(fa, after(0.5, fb)),
    derived.parTupled(fa, after(0.5, fb)),
  ]),
  derivation('parStruct', ({ F, derived, fa, fb, after }) => [
    F.parStruct({ fa, fb: after(0.5, fb) }),
    derived.parStruct({ fa, fb: after(0.5, fb) }),
  ]),
]

const sharing: Claim[] = [
  law('memoize runs nothing until it is used', ({ F, fa }) => [F.asUnit(F.memoize(fa)), F.unit]),
  law('memoize runs it once for users in turn', ({ F, fa, steps }) => [
    F.chain(F.memoize(fa), (x) => steps(F.attempt(x), x)),
    fa,
  ]),
  law('memoize runs it once for users at once', ({ F, fin }) => [
    F.chain(F.memoize(fin), (x) => F.parTupled(x, x)),
    F.map(fin, (x) => [x, x]),
  ]),
  uncancelled('memoize starts again after every user is cancelled', ({ F, d, note, steps, cancelAfter }) => [
    F.chain(F.memoize(steps(note('start'), F.sleep(d))), (x) => steps(cancelAfter(0.5, x), x)),
    steps(note('start'), F.sleep(0.5), note('start'), F.sleep(d)),
  ]),
  balanced('memoize does not loop on any kind of effect', ({ F, sa, open, close }) =>
    F.flatten(F.memoize(F.bracket(open('a'), () => sa, close))),
  ),
  derivation('memoize', ({ F, derived, fa, d }) => [
    F.chain(F.memoize(fa), (x) => F.tupled(F.attempt(F.timeout(x, d - 0.5)), x)),
    F.chain(derived.memoize(fa), (x) => F.tupled(F.attempt(F.timeout(x, d - 0.5)), x)),
  ]),
]

export const parallelEquations: Claim[] = [...traversals, ...sharing]
