/*
 * The operations that generated programs are made of, by the class that brings them. The first form of a suite
 * with no smaller programs in it is the one that failures shrink towards.
 */
import { left, right } from '@polyfx/monad'
import { type Form, form } from './form'

export const functorForms: Form[] = [form('F.map($p, (x) => [$n, x])', ({ F, p, n }) => F.map(p, (x) => [n, x]))]

const success = form('F.of($n)', ({ F, n }) => F.of(n), 2)
const failure = form('F.throwError($e)', ({ F, e }) => F.throwError(e), 2)
const sleep = form('F.sleep($n)', ({ F, n }) => F.sleep(n), 4)

/** The kinds of effect that an invariant is always tried on, if the instance has them. */
export const basicForms: Form[] = [success, failure, sleep]

export const applicativeForms: Form[] = [success, form('F.tupled($p, $q)', ({ F, p, q }) => F.tupled(p, q))]

export const monadForms: Form[] = [form('F.chain($p, () => $q)', ({ F, p, q }) => F.chain(p, () => q), 4)]

export const monadErrorForms: Form[] = [
  failure,
  form('F.handleErrorWith($p, () => $q)', ({ F, p, q }) => F.handleErrorWith(p, () => q), 2),
  form('F.attempt($p)', ({ F, p }) => F.attempt(p)),
]

export const bracketForms: Form[] = [
  form('F.map(F.unit, () => log($n))', ({ F, log, n }) => F.map(F.unit, () => log(n)), 2),
  form('F.uncancellable(() => $p)', ({ F, p }) => F.uncancellable(() => p), 2),
  form(
    'F.uncancellable((poll) => F.chain($p, () => poll($q)))',
    ({ F, p, q }) => F.uncancellable((poll) => F.chain(p, () => poll(q))),
    2,
  ),
  form('F.onCancel($p, $q)', ({ F, p, q }) => F.onCancel(p, q), 2),
  form('F.guarantee($p, $q)', ({ F, p, q }) => F.guarantee(p, q)),
  form(
    "F.bracketCase(F.map($p, () => log(['acquire', $n])), () => $q, (_, end) => F.map(F.unit, () => log(['release', $n, end])))",
    ({ F, log, p, q, n }) =>
      F.bracketCase(
        F.map(p, () => log(['acquire', n])),
        () => q,
        (_, end) => F.map(F.unit, () => log(['release', n, end])),
      ),
    2,
  ),
  form('F.bracket($p, () => $q, () => $r)', ({ F, p, q, r }) =>
    F.bracket(
      p,
      () => q,
      () => r,
    ),
  ),
  form(
    'F.fx(function* ($) { yield* $.guarantee($p); try { return yield* $($q) } finally { log($n) } })',
    ({ F, log, p, q, n }) =>
      F.fx(function* ($) {
        yield* $.guarantee(p)
        try {
          return yield* $(q)
        } finally {
          log(n)
        }
      }),
  ),
]

export const monadDeferForms: Form[] = [
  form('F.later(() => log($n))', ({ F, log, n }) => F.later(() => log(n)), 2),
  form('F.later(() => { throw $e })', ({ F, e }) =>
    F.later(() => {
      throw e
    }),
  ),
  form('F.defer(() => $p)', ({ F, p }) => F.defer(() => p)),
]

/** Apart from the rest of `Async`, as it lets the suites of lower classes cancel an instance that has it. */
export const sleepForms: Form[] = [
  sleep,
  form('F.map(F.sleep($n), () => log($n))', ({ F, log, n }) => F.map(F.sleep(n), () => log(n)), 3),
]

export const asyncForms: Form[] = [
  form('F.never', ({ F }) => F.never, 1, 'endless'),
  form('F.cede', ({ F }) => F.cede),
  form('F.effect(async () => $n)', ({ F, n }) => F.effect(async () => n)),
  form('F.async((cb) => runtime.setTimer($n, () => cb(left($e))))', ({ F, runtime, n, e }) =>
    F.async((cb) => runtime.setTimer(n, () => cb(left(e)))),
  ),
  form('F.cancellable((cb) => F.later(runtime.setTimer($n, () => cb(right($n)))))', ({ F, runtime, n }) =>
    F.cancellable((cb) => F.later(runtime.setTimer(n, () => cb(right(n))))),
  ),
]

/** No fiber outlives these, so what a law puts after a program never races with it. */
export const concurrentForms: Form[] = [
  form('F.race($p, $q)', ({ F, p, q }) => F.race(p, q), 2),
  form('F.parTupled($p, $q)', ({ F, p, q }) => F.parTupled(p, q), 2),
  form('F.parTraverse([$p, $q, $r], (x) => x, { concurrency: 2 })', ({ F, p, q, r }) =>
    F.parTraverse([p, q, r], (x) => x, { concurrency: 2 }),
  ),
  form('F.timeout($p, $n)', ({ F, p, n }) => F.timeout(p, n), 2),
  form('F.timeoutTo($p, $n, $q)', ({ F, p, q, n }) => F.timeoutTo(p, n, q)),
  form(
    'F.bracket(F.fork($p), (x) => F.followedBy($q, x.join), (x) => F.followedBy(x.cancel, x.outcome))',
    ({ F, p, q }) =>
      F.bracket(
        F.fork(p),
        (x) => F.followedBy(q, x.join),
        (x) => F.followedBy(x.cancel, x.outcome),
      ),
    2,
  ),
  form('F.chain(F.memoize($p), (x) => F.parTupled(x, x))', ({ F, p }) =>
    F.chain(F.memoize(p), (x) => F.parTupled(x, x)),
  ),
]
