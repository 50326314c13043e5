import type { Bracket } from '@polyfx/monad-error'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, convention, ordinary } = stating<Bracket<U>>('Bracket')

const releases: Claim[] = [
  law('with an empty release it is chain', ({ F, fa, k }) => [
    F.bracket(fa, k, () => F.unit),
    F.chain(
      F.uncancellable(() => fa),
      k,
    ),
  ]),
  law('a failed acquire skips use and release', ({ F, e, k, note }) => [
    F.bracket(F.throwError(e), k, note),
    F.throwError(e),
  ]),
  law('release runs once after a success, and sees it', ({ F, a, b, note, completed }) => [
    F.bracketCase(
      F.of(a),
      () => F.of(b),
      (x, end) => note([x, end]),
    ),
    F.as(note([a, completed(b)]), b),
  ]),
  law('release runs once after a failure, and sees it', ({ F, a, e, note, steps, failed }) => [
    F.bracketCase(
      F.of(a),
      () => F.throwError(e),
      (x, end) => note([x, end]),
    ),
    steps(note([a, failed(e)]), F.throwError(e)),
  ]),
  law('release runs once after a throw, and sees it', ({ F, a, e, note, steps, failed, raise }) => [
    F.bracketCase(
      F.of(a),
      () => raise(e),
      (x, end) => note([x, end]),
    ),
    steps(note([a, failed(e)]), F.throwError(e)),
  ]),
  uncancelled('release runs before what follows', ({ F, fin, fb, note, steps }) => [
    steps(
      F.bracket(
        note('acquire'),
        () => note('use'),
        () => fin,
      ),
      fb,
    ),
    steps(note('acquire'), note('use'), fin, fb),
  ]),
  law('inner is released before outer', ({ F, fa, note, steps }) => [
    F.bracket(F.of('outer'), () => F.bracket(F.of('inner'), () => fa, note), note),
    F.guarantee(fa, steps(note('inner'), note('outer'))),
  ]),
  law('a release that fails after a success is the result', ({ F, a, e }) => [
    F.bracket(F.of(a), F.of, () => F.throwError(e)),
    F.throwError(e),
  ]),
  convention.law('a release that fails after a failure is reported', ({ F, e, e2, steps }) => [
    F.bracket(
      F.unit,
      () => F.throwError(e),
      () => F.throwError(e2),
    ),
    steps(F.reportError(e2), F.throwError(e)),
  ]),
  convention.law('a release that fails after a cancel is reported', ({ F, fa, e }) => [
    F.bracketCase(
      F.unit,
      () => fa,
      (_, end) => (end._tag === 'Cancelled' ? F.throwError(e) : F.unit),
    ),
    F.onCancel(fa, F.reportError(e)),
  ]),
  law('a release that throws does not stop the others', ({ F, e, note, steps, raise }) => [
    F.bracket(F.of('outer'), () => F.bracket(F.unit, F.of, () => raise(e)), note),
    steps(note('outer'), F.throwError(e)),
  ]),
  law('guarantee from bracketCase', ({ F, fa, fb }) => [
    F.guarantee(fa, fb),
    F.bracketCase(
      F.unit,
      () => fa,
      () => fb,
    ),
  ]),
  // The `return` is a step of its own, at which a pending cancel lands before the release.
  law('$.bracket is bracket over the rest of the block', ({ F, fa, k, h }) => [
    F.fx(function* ($) {
      return yield* $(k(yield* $.bracket(fa, h)))
    }),
    F.bracket(fa, (x) => F.chain(k(x), F.of), h),
  ]),
  uncancelled('$.guarantee releases in reverse order', ({ F, fa, note }) => [
    F.fx(function* ($) {
      yield* $.guarantee(note('first'))
      yield* $.guarantee(note('second'))
      return yield* $(fa)
    }),
    F.guarantee(F.guarantee(fa, note('second')), note('first')),
  ]),
  law('reportError succeeds', ({ F, e }) => [
    F.attempt(F.reportError(e)),
    F.followedBy(F.reportError(e), F.attempt(F.unit)),
  ]),
]

const masks: Claim[] = [
  exact('a mask that polls everything is no mask', ({ F, fa }) => [F.uncancellable((poll) => poll(fa)), fa]),
  uncancelled('a mask changes nothing but cancellation', ({ F, fa }) => [F.uncancellable(() => fa), fa]),
  exact('masking twice is masking once', ({ F, fa }) => [
    F.uncancellable(() => F.uncancellable(() => fa)),
    F.uncancellable(() => fa),
  ]),
  exact('an outer poll does not open an inner mask', ({ F, fa }) => [
    F.uncancellable((outer) => F.uncancellable(() => outer(fa))),
    F.uncancellable(() => fa),
  ]),
  exact('an inner poll does not open an outer mask', ({ F, fa }) => [
    F.uncancellable(() => F.uncancellable((inner) => inner(fa))),
    F.uncancellable(() => fa),
  ]),
  exact('both polls in turn open both masks', ({ F, fa }) => [
    F.uncancellable((outer) => F.uncancellable((inner) => inner(outer(fa)))),
    fa,
  ]),
  law('a mask ends with its body', ({ F, fa, fb, steps }) => [
    steps(F.attempt(F.uncancellable(() => fa)), fb),
    F.uncancellable((poll) => steps(F.attempt(fa), poll(steps(F.unit, fb)))),
  ]),
  ordinary.exact('a mask hides onCancel', ({ F, fa, note }) => [
    F.uncancellable(() => F.onCancel(fa, note('cancelled'))),
    F.uncancellable(() => fa),
  ]),
  ordinary.uncancelled('onCancel does nothing without a cancel', ({ F, fa, note }) => [
    F.onCancel(fa, note('cancelled')),
    fa,
  ]),
  exact('onCancel runs inner before outer', ({ F, fa, fin, fb, steps }) => [
    F.onCancel(F.onCancel(fa, fin), fb),
    F.onCancel(fa, steps(fin, fb)),
  ]),
  convention.exact('a failure in onCancel is reported', ({ F, fa, e }) => [
    F.onCancel(fa, F.throwError(e)),
    F.onCancel(fa, F.reportError(e)),
  ]),
  law('a throw in a mask is a failure', ({ F, e, raise }) => [F.uncancellable(() => raise(e)), F.throwError(e)]),
]

export const bracketEquations: Claim[] = [
  ...releases,
  ...masks,

  ordinary.derivation('bracket', ({ F, derived, fa, k, h }) => [F.bracket(fa, k, h), derived.bracket(fa, k, h)]),
  ordinary.derivation('bracketCase', ({ F, derived, fa, k, h, note, steps }) => [
    F.bracketCase(fa, k, (x, end) => steps(note(end), h(x))),
    derived.bracketCase(fa, k, (x, end) => steps(note(end), h(x))),
  ]),
  ordinary.derivation('guarantee', ({ F, derived, fa, fb }) => [F.guarantee(fa, fb), derived.guarantee(fa, fb)]),
  ordinary.derivation('guaranteeCase', ({ F, derived, fa, fb, note, steps }) => [
    F.guaranteeCase(fa, (end) => steps(note(end), fb)),
    derived.guaranteeCase(fa, (end) => steps(note(end), fb)),
  ]),
  convention.derivation('reportError', ({ F, derived, fa, e }) => [
    F.uncancellable((poll) => F.followedBy(fa, poll(F.reportError(e)))),
    F.uncancellable((poll) => F.followedBy(fa, poll(derived.reportError(e)))),
  ]),
]
