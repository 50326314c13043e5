import type { Async } from '@polyfx/async'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, convention, cancelPoint } = stating<Async<U>>('Async')

/** The rules of `wait`, and of where a cancel lands. Both need a way to wait before they can be stated. */
export const waitEquations: Claim[] = [
  law('wait gives a Completed outcome', ({ F, a, completed }) => [
    F.wait((waiter) => waiter.resume(completed(a))),
    F.of(a),
  ]),
  law('wait fails with a Failed outcome', ({ F, e, failed }) => [
    F.wait((waiter) => waiter.resume(failed(e))),
    F.throwError(e),
  ]),
  law('wait takes the first outcome', ({ F, a, e, completed, failed }) => [
    F.wait((waiter) => [completed(a), failed(e)].forEach((x) => waiter.resume(x))),
    F.of(a),
  ]),
  law('a throw in wait is a failure', ({ F, e, raise }) => [F.wait(() => raise(e)), F.throwError(e)]),
  convention.law('wait fails if it is told Cancelled unasked', ({ F, cancelled, errorName }) => [
    errorName(F.wait((waiter) => waiter.resume(cancelled))),
    F.of('CancelledError'),
  ]),
  law('wait hands over the runtime of its run', ({ F, runtime, completed }) => [
    F.wait((waiter, host) => waiter.resume(completed(host.runtime.now()))),
    F.later(runtime.now),
  ]),
  exact('a cancel asks the canceller of wait, once', ({ F, log, note, cancelled, untilCancelled }) => [
    F.wait((waiter) => ({ cancel: () => (log('asked'), waiter.resume(cancelled)) })),
    untilCancelled(note('asked')),
  ]),
  uncancelled('only a cancel asks the canceller of wait', ({ F, a, d, log, runtime, completed, after }) => [
    F.wait((waiter) => (runtime.setTimer(d, () => waiter.resume(completed(a))), { cancel: () => log('asked') })),
    after(d, F.of(a)),
  ]),
  exact('wait lasts until its canceller answers', ({ F, d, runtime, cancelled, untilCancelled }) => [
    F.wait((waiter) => ({ cancel: () => runtime.setTimer(d, () => waiter.resume(cancelled)) })),
    untilCancelled(F.sleep(d)),
  ]),
  cancelPoint.exact('wait may answer a cancel with a result', ({ F, a, d, runtime, completed, after }) => [
    F.wait((waiter) => (runtime.setTimer(d, () => waiter.resume(completed(a))), { cancel: () => undefined })),
    F.uncancellable(() => after(d, F.of(a))),
  ]),
  cancelPoint.exact('with a cancel pending, no wait starts', ({ F, log, completed, afterMask, note }) => [
    afterMask(F.wait((waiter) => waiter.resume(completed(log('started'))))),
    afterMask(note('started')),
  ]),
  cancelPoint.exact('a pending cancel does not drop a result in map or attempt', ({ F, a, f, right, afterMask }) => [
    F.attempt(F.map(afterMask(F.of(a)), f)),
    afterMask(F.of(right(f(a)))),
  ]),
  cancelPoint.exact('a pending cancel does not drop a failure in a handler', ({ F, e, afterMask }) => [
    F.handleErrorWith(afterMask(F.throwError(e)), F.of),
    afterMask(F.of(e)),
  ]),
  cancelPoint.exact('a pending cancel lands after a handler', ({ F, e, log, afterMask }) => [
    F.handleErrorWith(afterMask(F.throwError(e)), () => F.map(F.unit, log)),
    F.chain(afterMask(F.unit), () => F.map(F.unit, log)),
  ]),
  cancelPoint.exact('a pending cancel does not drop a report', ({ F, e, afterMask }) => [
    afterMask(F.reportError(e)),
    F.uncancellable(() => afterMask(F.reportError(e))),
  ]),
]
