import type { Async } from '@polyfx/async'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, uncancelled, deep, derivation, convention } = stating<Async<U>>('Async')

const callbacks: Claim[] = [
  law('a Right at once is of', ({ F, a, right }) => [F.async((cb) => cb(right(a))), F.of(a)]),
  law('a Left at once is throwError', ({ F, e, left }) => [F.async((cb) => cb(left(e))), F.throwError(e)]),
  uncancelled('a Right later is of', ({ F, a, d, right, callLater, after }) => [
    F.async((cb) => callLater(d, cb, right(a))),
    after(d, F.of(a)),
  ]),
  uncancelled('a Left later is throwError', ({ F, e, d, left, callLater, after }) => [
    F.async((cb) => callLater(d, cb, left(e))),
    after(d, F.throwError(e)),
  ]),
  law('a second call is ignored', ({ F, a, b, e, left, right, note }) => [
    F.chain(
      F.async((cb) => [right(a), right(b), left(e)].forEach((x) => cb(x))),
      note,
    ),
    note(a),
  ]),
  uncancelled('a second call later is ignored', ({ F, a, e, d, left, right, callLater, note, after }) => [
    F.chain(
      F.async((cb) => [right(a), left(e)].forEach((x) => callLater(d, cb, x))),
      (x) => after(1, note(x)),
    ),
    after(d + 1, note(a)),
  ]),
  law('a throw in async is a failure', ({ F, e, raise }) => [F.async(() => raise(e)), F.throwError(e)]),
  uncancelled('asyncF agrees with async', ({ F, a, d, right, callLater }) => [
    F.asyncF((cb) => F.later(() => callLater(d, cb, right(a)))),
    F.async((cb) => callLater(d, cb, right(a))),
  ]),
  uncancelled('cancellable agrees with async', ({ F, a, d, right, callLater, note }) => [
    F.cancellable((cb) => (callLater(d, cb, right(a)), note('cancelled'))),
    F.async((cb) => callLater(d, cb, right(a))),
  ]),
  uncancelled('cancellableF agrees with async', ({ F, a, d, right, callLater, note }) => [
    F.cancellableF((cb) => F.later(() => (callLater(d, cb, right(a)), note('cancelled')))),
    F.async((cb) => callLater(d, cb, right(a))),
  ]),
  deep('callbacks at once are stack safe', ({ F, right, recur }) => [
    recur(0, (i, again) =>
      i < 20_000
        ? F.chain(
            F.async<number>((cb) => cb(right(i + 1))),
            again,
          )
        : F.of(i),
    ),
    F.of(20_000),
  ]),
  law('effect that resolves is of', ({ F, a }) => [F.effect(() => Promise.resolve(a)), F.of(a)]),
  law('effect that rejects is throwError', ({ F, e }) => [F.effect(() => Promise.reject(e)), F.throwError(e)]),
  law('a throw in effect is a failure', ({ F, e, raise }) => [F.effect(() => raise(e)), F.throwError(e)]),
  exact('a cancel aborts the signal of effect', ({ F, log, note, untilCancelled }) => [
    F.effect(({ signal }) => new Promise(() => signal.addEventListener('abort', () => log('aborted')))),
    untilCancelled(note('aborted')),
  ]),
]

const scheduling: Claim[] = [
  law('never absorbs chain', ({ F, k }) => [F.chain(F.never, k), F.never]),
  exact('never is a callback that is not called', ({ F }) => [F.never, F.async(() => undefined)]),
  law('cede keeps the result', ({ F, fa }) => [F.tap(fa, () => F.cede), fa]),
  law('continueOn keeps the result', ({ F, fa, runtime }) => [F.continueOn(fa, runtime), fa]),
  uncancelled('the rest runs on the executor', ({ F, fa, d, runtime, note, after }) => [
    F.chain(F.attempt(F.continueOn(fa, { schedule: (task) => void runtime.setTimer(d, task) })), note),
    F.chain(F.attempt(fa), (x) => after(d, note(x))),
  ]),
  uncancelled('sleep moves the clock by its duration', ({ F, d, after, runtime, right, callLater }) => [
    after(d, F.later(runtime.monotonic)),
    F.async((cb) => callLater(d, cb, right(d))),
  ]),
  law('sleeps add', ({ F, d, d2, after }) => [after(d, F.sleep(d2)), F.sleep(d + d2)]),
  convention.law('a negative sleep takes no time', ({ F, d }) => [F.sleep(-d), F.unit]),
  exact('an infinite sleep is never', ({ F }) => [F.sleep(Infinity), F.never]),
  convention.law('a sleep of NaN fails', ({ F, errorName }) => [errorName(F.sleep(NaN)), F.of('RangeError')]),
  exact('a cancel clears the timer of sleep', ({ F, d, runtime, right }) => [
    F.sleep(d),
    F.cancellable((cb) => F.later(runtime.setTimer(d, () => cb(right(undefined))))),
  ]),
  law('monotonic never goes back', ({ F, d, runtime, after, steps }) => [
    F.chain(F.monotonic, (x) =>
      steps(
        F.later(() => runtime.setNow(0)),
        after(
          d,
          F.map(F.monotonic, (y) => y - x),
        ),
      ),
    ),
    after(d, F.of(d)),
  ]),
  law('now is the wall clock', ({ F, d, runtime, after }) => [after(d, F.now), after(d, F.later(runtime.now))]),
  convention.law('random comes from the runtime', ({ F, runtime, collect }) => [
    collect([F.random, F.random]),
    F.later(() => [runtime.random(), runtime.random()]),
  ]),
  convention.law('reportError reaches the runtime once', ({ F, e, runtime }) => [
    F.reportError(e),
    F.later(() => runtime.reportError(e)),
  ]),
]

export const asyncEquations: Claim[] = [
  ...callbacks,
  ...scheduling,

  derivation('async', ({ F, derived, a, d, right, callLater }) => [
    F.async((cb) => callLater(d, cb, right(a))),
    derived.async((cb) => callLater(d, cb, right(a))),
  ]),
  derivation('asyncF', ({ F, derived, fa, a, d, right, callLater }) => [
    F.asyncF((cb) => (callLater(d + 0.5, cb, right(a)), fa)),
    derived.asyncF((cb) => (callLater(d + 0.5, cb, right(a)), fa)),
  ]),
  derivation('cancellable', ({ F, derived, fa, a, d, right, callLater }) => [
    F.cancellable((cb) => (callLater(d, cb, right(a)), fa)),
    derived.cancellable((cb) => (callLater(d, cb, right(a)), fa)),
  ]),
  derivation('cancellableF', ({ F, derived, fa, fb, a, d, right, callLater }) => [
    F.cancellableF((cb) => (callLater(d + 0.5, cb, right(a)), F.as(fa, fb))),
    derived.cancellableF((cb) => (callLater(d + 0.5, cb, right(a)), F.as(fa, fb))),
  ]),
  derivation('effect', ({ F, derived, d, runtime }) => [
    F.effect(({ signal }) => new Promise((resolve) => runtime.setTimer(d, () => resolve(signal.aborted)))),
    derived.effect(({ signal }) => new Promise((resolve) => runtime.setTimer(d, () => resolve(signal.aborted)))),
  ]),
  derivation('never', ({ F, derived }) => [F.never, derived.never]),
  derivation('cede', ({ F, derived, afterMask }) => [afterMask(F.cede), afterMask(derived.cede)]),
  derivation('continueOn', ({ F, derived, fa, d, runtime }) => [
    F.continueOn(fa, { schedule: (task) => ({ unsubscribe: runtime.setTimer(d, task) }) }),
    derived.continueOn(fa, { schedule: (task) => ({ unsubscribe: runtime.setTimer(d, task) }) }),
  ]),
  derivation('sleep', ({ F, derived, d, afterMask }) => [afterMask(F.sleep(d - 2)), afterMask(derived.sleep(d - 2))]),
  derivation('now', ({ F, derived, afterMask }) => [afterMask(F.now), afterMask(derived.now)]),
  derivation('monotonic', ({ F, derived, afterMask }) => [afterMask(F.monotonic), afterMask(derived.monotonic)]),
  derivation('random', ({ F, derived, afterMask }) => [afterMask(F.random), afterMask(derived.random)]),
  law('forever matches its derivation', ({ F, derived, fa, e, n, range, steps }) => [
    F.chain(
      F.later(() => range(n)),
      (rest) =>
        F.forever(
          steps(
            fa,
            F.defer(() => (rest.pop() ? F.unit : F.throwError(e))),
          ),
        ),
    ),
    F.chain(
      F.later(() => range(n)),
      (rest) =>
        derived.forever(
          steps(
            fa,
            F.defer(() => (rest.pop() ? F.unit : F.throwError(e))),
          ),
        ),
    ),
  ]),
]
