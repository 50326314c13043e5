import type { ConcurrentEffect } from '@polyfx/effect'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, convention } = stating<ConcurrentEffect<U>>('ConcurrentEffect')

export const concurrentEffectEquations: Claim[] = [
  uncancelled('the disposer is cancel', ({ F, fa, d, after, steps, cancelAfter }) => [
    steps(
      F.chain(
        F.later(() => F.unsafeRunAsyncCancellable(fa, () => undefined)),
        (stop) => after(d - 0.5, F.later(stop)),
      ),
      F.never,
    ),
    steps(cancelAfter(d - 0.5, fa), F.never),
  ]),
  uncancelled('a disposed run calls nothing back', ({ F, log }) => [
    F.later(() => F.unsafeRunAsyncCancellable(F.never, log)()),
    F.unit,
  ]),
  convention.uncancelled(
    'a disposed run can fail its callback, after the finalizers',
    ({ F, fin, errorName, untilCancelled }) => [
      errorName(F.async((cb) => F.unsafeRunAsyncCancellable(untilCancelled(fin), cb, { onCancel: 'fail' })())),
      F.as(fin, 'CancelledError'),
    ],
  ),
  uncancelled('the effect from runAsyncCancellable is cancel', ({ F, fa, d, after, cancelAfter }) => [
    F.chain(
      F.runAsyncCancellable(fa, () => undefined),
      (stop) => after(d - 0.5, stop),
    ),
    F.asUnit(cancelAfter(d - 0.5, fa)),
  ]),
  uncancelled('runOutcome gives the outcome', ({ F, fa, failed, completed }) => [
    F.effect(() => F.runOutcome(fa)),
    F.redeem(fa, failed, completed),
  ]),
  uncancelled('an aborted signal is cancel', ({ F, fa, d, abortAfter, cancelAfter }) => [
    F.map(
      F.parTupled(
        F.effect(() => F.runOutcome(fa, abortAfter(d - 0.5))),
        F.sleep(d - 0.5),
      ),
      ([end]) => end,
    ),
    cancelAfter(d - 0.5, fa),
  ]),
  uncancelled(
    'an aborted runPromise rejects with the reason, after the finalizers',
    ({ F, d, fin, abortAfter, after, steps, untilCancelled }) => [
      F.effect(() => F.runPromise(untilCancelled(fin), abortAfter(d))),
      steps(after(d, fin), F.throwError('aborted')),
    ],
  ),
  law('runPromise with a signal aborted beforehand runs nothing', ({ F, log }) => [
    F.effect(() => F.runPromise(F.map(F.of('ran'), log), { signal: AbortSignal.abort('aborted') })),
    F.throwError('aborted'),
  ]),
  law('runOutcome with a signal aborted beforehand runs nothing', ({ F, log, cancelled }) => [
    F.effect(() => F.runOutcome(F.map(F.of('ran'), log), { signal: AbortSignal.abort() })),
    F.of(cancelled),
  ]),

  uncancelled('runAsyncCancellable matches its derivation', ({ F, derived, fa, d, log, after }) => [
    F.chain(F.runAsyncCancellable(fa, log, { onCancel: 'fail' }), (stop) => after(d - 0.5, stop)),
    F.chain(derived.runAsyncCancellable(fa, log, { onCancel: 'fail' }), (stop) => after(d - 0.5, stop)),
  ]),
  uncancelled('unsafeRunAsyncCancellable matches its derivation', ({ F, derived, fa, d, log, runtime }) => [
    F.later(() => void runtime.setTimer(d - 0.5, F.unsafeRunAsyncCancellable(fa, log))),
    F.later(() => void runtime.setTimer(d - 0.5, derived.unsafeRunAsyncCancellable(fa, log))),
  ]),
  exact('runOutcome matches its derivation', ({ F, derived, fa }) => [
    F.effect(({ signal }) => F.runOutcome(fa, { signal })),
    F.effect(({ signal }) => derived.runOutcome(fa, { signal })),
  ]),
]
