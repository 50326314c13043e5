import type { Concurrent } from '@polyfx/concurrent'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, deep, convention, cancelPoint, ordinary } = stating<Concurrent<U>>('Concurrent')

const forks: Claim[] = [
  uncancelled('fork then join changes nothing', ({ F, fa }) => [F.chain(F.fork(fa), (x) => x.join), fa]),
  uncancelled('joining twice runs it once', ({ F, fa, steps }) => [
    F.chain(F.fork(fa), (x) => steps(F.attempt(x.join), x.join)),
    fa,
  ]),
  ordinary.uncancelled('outcome tells how a fiber ended', ({ F, fa, failed, completed }) => [
    F.chain(F.fork(fa), (x) => x.outcome),
    F.redeem(fa, failed, completed),
  ]),
  law('fork of never returns', ({ F }) => [F.asUnit(F.fork(F.never)), F.unit]),
  uncancelled('a fiber outlives its parent', ({ F, d, note, after, steps }) => [
    steps(
      F.chain(F.fork(F.fork(after(d, note('child')))), (x) => x.join),
      F.sleep(d + 1),
    ),
    steps(after(d, note('child')), F.sleep(1)),
  ]),
  convention.uncancelled('a failure that nothing observes is reported once', ({ F, e, steps }) => [
    steps(F.fork(F.throwError(e)), F.sleep(1)),
    steps(F.reportError(e), F.sleep(1)),
  ]),
  convention.uncancelled('a failure that is joined late is not reported', ({ F, e, after }) => [
    F.chain(F.fork(F.throwError(e)), (x) => after(1, x.join)),
    after(1, F.throwError(e)),
  ]),
  uncancelled('cede lets a ready fiber run', ({ F, note, steps }) => [
    steps(F.fork(note('other')), F.cede, note('self')),
    steps(note('other'), note('self')),
  ]),
  exact('spawn runs an effect as a fiber', ({ F, fa }) => [F.wait((waiter, host) => host.spawn(fa, waiter)), fa]),
  deep('nested forks are stack safe', ({ F, nest }) => [
    nest(5000, F.of(1), (fa) => F.chain(F.fork(fa), (x) => x.join)),
    F.of(1),
  ]),
  uncancelled('fork matches its derivation', ({ F, derived, fa, d, after, collect }) => [
    F.chain(F.fork(fa), (x) => collect([after(d - 0.5, x.cancel), x.outcome, x.join])),
    F.chain(derived.fork(fa), (x) => collect([after(d - 0.5, x.cancel), x.outcome, x.join])),
  ]),
]

const cancels: Claim[] = [
  uncancelled('cancel then outcome is Cancelled', ({ F, cancelled, steps }) => [
    F.chain(F.fork(F.never), (x) => steps(x.cancel, x.outcome)),
    F.of(cancelled),
  ]),
  convention.uncancelled('cancel then join fails with CancelledError', ({ F, steps, errorName }) => [
    F.chain(F.fork(F.never), (x) => steps(x.cancel, errorName(x.join))),
    F.of('CancelledError'),
  ]),
  uncancelled('cancel is idempotent', ({ F, fa, d, after, steps }) => [
    F.chain(F.fork(fa), (x) => steps(after(d - 0.5, x.cancel), x.cancel, x.outcome)),
    F.chain(F.fork(fa), (x) => steps(after(d - 0.5, x.cancel), x.outcome)),
  ]),
  uncancelled('cancel waits for the finalizers', ({ F, fin, after, untilCancelled }) => [
    F.chain(F.fork(untilCancelled(fin)), (x) => after(1, x.cancel)),
    after(1, F.asUnit(fin)),
  ]),
  uncancelled('cancel waits for every caller', ({ F, d, after, steps, untilCancelled }) => [
    F.chain(F.fork(untilCancelled(F.sleep(d))), (x) => steps(after(1, F.fork(x.cancel)), after(0.5, x.cancel))),
    F.sleep(1 + d),
  ]),
  uncancelled('cancel does nothing to a finished fiber', ({ F, fa, steps }) => [
    F.chain(F.fork(fa), (x) => steps(x.outcome, x.cancel, x.join)),
    fa,
  ]),
  uncancelled('cancelling a joiner leaves the fiber running', ({ F, a, d, after, steps, cancelAfter }) => [
    F.chain(F.fork(after(d, F.of(a))), (x) => steps(cancelAfter(0.5, x.join), x.join)),
    after(d, F.of(a)),
  ]),
  uncancelled('the cancel effect runs on a cancel', ({ F, d, fin, after, cancelAfter, cancelled }) => [
    cancelAfter(
      d,
      F.cancellable(() => fin),
    ),
    after(d, F.as(fin, cancelled)),
  ]),
  uncancelled(
    'the cancel effect does not run after the callback',
    ({ F, d, note, right, callLater, steps, cancelAfter }) => [
      cancelAfter(
        d + 1,
        steps(
          F.cancellable((cb) => (callLater(d, cb, right(1)), note('cancelled'))),
          F.never,
        ),
      ),
      cancelAfter(d + 1, F.never),
    ],
  ),
  uncancelled('handlers never see a cancel', ({ F, d, note, cancelAfter }) => [
    cancelAfter(d, F.handleErrorWith(F.never, note)),
    cancelAfter(d, F.never),
  ]),
  cancelPoint.uncancelled('a mask holds off a cancel', ({ F, ending, after, cancelAfter, failed, completed }) => [
    cancelAfter(
      0.5,
      F.uncancellable(() => after(1, ending)),
    ),
    after(1, F.redeem(ending, failed, completed)),
  ]),
  cancelPoint.uncancelled('a pending cancel lands before the next chain', ({ F, d, log, cancelAfter, cancelled }) => [
    cancelAfter(
      0.5,
      F.chain(
        F.uncancellable(() => F.sleep(d)),
        () => F.of(log('went on')),
      ),
    ),
    F.as(F.sleep(d), cancelled),
  ]),
  cancelPoint.uncancelled(
    'acquire survives a cancel, and is released',
    ({ F, fin, note, after, steps, cancelAfter, cancelled }) => [
      cancelAfter(
        0.5,
        F.bracketCase(
          after(1, fin),
          () => note('use'),
          (_, end) => note(end),
        ),
      ),
      steps(after(1, fin), note(cancelled), F.of(cancelled)),
    ],
  ),
  cancelPoint.uncancelled('release survives a cancel', ({ F, a, fin, after, cancelAfter, completed }) => [
    cancelAfter(
      0.5,
      F.bracket(F.of(a), F.of, () => after(1, fin)),
    ),
    after(1, F.as(fin, completed(a))),
  ]),
  uncancelled(
    'a cancel closes an fx generator and runs its $.guarantee',
    ({ F, fin, log, note, after, steps, cancelAfter, cancelled }) => [
      cancelAfter(
        1,
        F.fx(function* ($) {
          yield* $.guarantee(fin)
          try {
            yield* $(F.never)
          } catch {
            log('catch')
          } finally {
            log('finally')
          }
          log('went on')
        }),
      ),
      steps(after(1, note('finally')), fin, F.of(cancelled)),
    ],
  ),
  uncancelled('a fork inherits no mask', ({ F, d, after, cancelAfter, cancelled }) => [
    F.uncancellable(() => cancelAfter(d, F.never)),
    after(d, F.of(cancelled)),
  ]),
  uncancelled('a busy fiber can be cancelled', ({ F, after, cancelAfter, cancelled }) => [
    cancelAfter(1, F.forever(F.unit)),
    after(1, F.of(cancelled)),
  ]),
]

export const fiberEquations: Claim[] = [...forks, ...cancels]
