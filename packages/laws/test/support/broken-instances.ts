import {
  type ConcurrentEffect,
  type EffectPrimitive,
  type Kind,
  makeConcurrentEffect,
  Outcome,
  type Primitives,
  type Runtime,
} from 'polyfx'
import { makeIO, type URI } from 'polyfx/io'

type IO = ConcurrentEffect<URI>
type Fault = (F: IO, runtime: Runtime) => Partial<IO>
type Broken = [fault: string, caughtBy: string, make: (runtime: Runtime) => IO]

/** IO with a member replaced, as `{ ...IO, sleep: mine }` does. */
const overriding = (fault: string, caughtBy: string, change: Fault): Broken => [
  fault,
  caughtBy,
  (runtime) => ({ ...makeIO(runtime), ...change(makeIO(runtime), runtime) }),
]

/** An interpreter that is built on a faulty primitive, so that every derived member shares the fault. */
const builtOn = (fault: string, caughtBy: string, change: (F: IO) => Partial<IO>): Broken => {
  const F = makeIO()
  const { URI, isEffect, of, map, chain, throwError, handleErrorWith, uncancellable, onCancel, wait, unsafeFiber } = F
  const sound = {
    URI,
    isEffect,
    of,
    map,
    chain,
    throwError,
    handleErrorWith,
    uncancellable,
    onCancel,
    wait,
    unsafeFiber,
  }
  const primitives: Primitives<IO, EffectPrimitive> = { ...sound, ...change(F) }
  return [fault, caughtBy, (runtime) => makeConcurrentEffect(primitives, runtime)]
}

const anything = (value: unknown) => value as never

export const brokenPrimitives: Broken[] = [
  builtOn('map runs its effect twice', 'Functor: identity', (F) => ({
    map: (fa, f) => F.followedBy(fa, F.map(fa, f)),
  })),
  builtOn('map is a cancel point', 'Functor: identity', (F) => ({ map: (fa, f) => F.chain(fa, (a) => F.of(f(a))) })),
  builtOn('of turns falsy values into undefined', 'Monad: left identity', (F) => ({
    of: (a) => F.of(anything(a || undefined)),
  })),
  builtOn('of unwraps thenables', 'MonadDefer: thenables stay wrapped', (F) => ({
    of: (a) => ('then' in Object(a) ? anything(F.effect(async () => a)) : F.of(a)),
  })),
  builtOn('chain takes time', 'Monad: left identity', (F) => ({
    chain: (fa, f) =>
      F.chain(
        F.tap(fa, () => F.sleep(1)),
        f,
      ),
  })),
  builtOn('chain goes on after a failure', 'MonadError: a failure skips chain', (F) => ({
    chain: (fa, f) => F.chain(F.handleError(fa, anything), f),
  })),
  builtOn('chain cannot be cancelled', 'Monad: right identity', (F) => ({
    chain: (fa, f) => F.uncancellable(() => F.chain(fa, f)),
  })),
  builtOn('throwError copies an Error', 'MonadError: rethrowing changes nothing', (F) => ({
    throwError: (e) => F.throwError(e instanceof Error ? new Error(e.message) : e),
  })),
  builtOn('a handler misses a falsy error', 'MonadError: a handler gets that very error', (F) => ({
    handleErrorWith: (fa, f) => F.handleErrorWith(fa, (e) => (e ? f(e) : F.throwError(e))),
  })),
  builtOn('a handler sees a cancel', 'Concurrent: handlers never see a cancel', (F) => ({
    handleErrorWith: (fa, f) =>
      F.onCancel(
        F.handleErrorWith(fa, f),
        F.defer(() => f('cancelled')),
      ),
  })),
  builtOn('a mask does not mask', 'Bracket: a mask hides onCancel', (F) => ({
    uncancellable: (body) => F.uncancellable((poll) => poll(body((fa) => fa))),
  })),
  builtOn('poll does not open its mask', 'Bracket: a mask that polls everything is no mask', (F) => ({
    uncancellable: (body) => F.uncancellable(() => body((fa) => fa)),
  })),
  builtOn('onCancel always runs', 'Bracket: onCancel does nothing without a cancel', (F) => ({
    onCancel: F.guarantee,
  })),
  builtOn('onCancel never runs', 'Concurrent: cancel waits for the finalizers', () => ({ onCancel: (fa) => fa })),
  builtOn('onCancel swallows a failure', 'Bracket: a failure in onCancel is reported', (F) => ({
    onCancel: (fa, finalizer) => F.onCancel(fa, F.attempt(finalizer)),
  })),
  builtOn('wait drops its canceller', 'Async: a cancel asks the canceller of wait, once', (F) => ({
    wait: (register) => F.wait((waiter, host) => void register(waiter, host)),
  })),
  builtOn('wait does not wait for the answer to a cancel', 'Async: wait may answer a cancel with a result', (F) => ({
    wait: (register) =>
      F.wait((waiter, host) => {
        const canceller = register(waiter, host)
        return { cancel: () => (canceller?.cancel(), waiter.resume(Outcome.cancelled)) }
      }),
  })),
  builtOn('a fiber ignores cancel', 'Concurrent: cancel then outcome is Cancelled', (F) => ({
    unsafeFiber: (fa, run, onExit) =>
      F.unsafeFiber(
        F.uncancellable(() => fa),
        run,
        onExit,
      ),
  })),
]

export const brokenOverrides: Broken[] = [
  overriding('asUnit keeps the value', 'Functor: asUnit matches its derivation', () => ({ asUnit: anything })),
  overriding('ap goes right to left', 'Monad: ap from chain', (F) => ({
    ap: (fab, fa) => F.chain(fa, (a) => F.map(fab, (f) => f(a))),
  })),
  overriding('tupled overlaps', 'Applicative: effects go left to right', (F) => ({ tupled: F.parTupled })),
  overriding('traverse goes backwards', 'Applicative: traverse keeps order', (F) => ({
    traverse: (items, f) => F.map(F.traverse([...items].reverse(), f), (bs) => bs.reverse()),
  })),
  overriding('tap gives the second result', 'Monad: tap matches its derivation', (F) => ({ tap: anything(F.chain) })),
  overriding('redeemWith catches too much', 'MonadError: redeemWith does not catch its own success branch', (F) => ({
    redeemWith: (fa, onFailure, onSuccess) => F.handleErrorWith(F.chain(fa, onSuccess), onFailure),
  })),
  overriding('bracket can be cancelled in acquire', 'Bracket: with an empty release it is chain', (F) => ({
    bracket: (acquire, use, release) =>
      F.chain(acquire, (a) =>
        F.guarantee(
          F.defer(() => use(a)),
          F.defer(() => release(a)),
        ),
      ),
  })),
  overriding('guarantee forgets a cancel', 'Bracket: guarantee from bracketCase', (F) => ({
    guarantee: (fa, finalizer) => F.guaranteeCase(fa, (end) => F.when(end._tag !== 'Cancelled', finalizer)),
  })),
  overriding('reportError is silent', 'Async: reportError reaches the runtime once', (F) => ({
    reportError: () => F.unit,
  })),
  overriding('later is eager', 'MonadDefer: building runs nothing', (F) => ({ later: (thunk) => F.of(thunk()) })),
  overriding('later memoises', 'MonadDefer: nothing is memoised', (F) => ({
    later: <A>(thunk: () => A) => {
      let memo: [A] | undefined
      return F.later(() => (memo ??= [thunk()])[0])
    },
  })),
  overriding('async takes the last call', 'Async: a second call is ignored', (F) => ({
    async: (register) =>
      F.async((cb) => {
        let last: Parameters<typeof cb>[0] | undefined
        register((result) => (last = result))
        if (last) cb(last)
      }),
  })),
  overriding('effect never aborts', 'Async: a cancel aborts the signal of effect', (F) => ({
    effect: (start) => F.effect(() => start(new AbortController())),
  })),
  overriding('sleep oversleeps', 'Async: sleeps add', (F) => ({ sleep: (ms) => F.sleep(ms + 1) })),
  overriding('sleep leaks its timer', 'Async: a cancel clears the timer of sleep', (F, runtime) => ({
    sleep: (ms) => F.wait((waiter) => void runtime.setTimer(ms, () => waiter.resume(Outcome.completed(undefined)))),
  })),
  overriding('monotonic is the wall clock', 'Async: monotonic never goes back', (F) => ({ monotonic: F.now })),
  overriding('continueOn stays put', 'Async: the rest runs on the executor', () => ({ continueOn: (fa) => fa })),
  overriding('cede does nothing', 'Concurrent: cede lets a ready fiber run', (F) => ({ cede: F.unit })),
  overriding('cancel does not wait', 'Concurrent: cancel waits for the finalizers', (F) => ({
    fork: (fa) =>
      F.map(F.fork(fa), ({ join, outcome, cancel }) => ({ join, outcome, cancel: F.asUnit(F.fork(cancel)) })),
  })),
  overriding('race leaves the loser running', 'Concurrent: the loser of a race is cancelled and awaited', (F) => ({
    race: (...fas) => anything(F.chain(F.traverse(fas, F.fork), (fibers) => F.race(...fibers.map(({ join }) => join)))),
  })),
  overriding('parTraverse ignores its limit', 'Concurrent: parTraverse honours its limit', (F) => ({
    parTraverse: (items, f) => F.parTraverse(items, f),
  })),
  overriding('parTraverse has a hidden limit', 'Concurrent: parTraverse lets items wait on each other', (F) => ({
    parTraverse: (items, f, options) => F.parTraverse(items, f, { concurrency: options?.concurrency ?? 16 }),
  })),
  overriding('timeout is a race', 'Concurrent: timeout keeps the result of what is uncancellable', (F) => ({
    timeout: <A>(fa: Kind<URI, A>, ms: number) => anything(F.race(fa, F.timeout(F.never, ms))),
  })),
  overriding('memoize does not', 'Concurrent: memoize runs it once for users in turn', (F) => ({ memoize: F.of })),
  overriding('runAsync is eager', 'Effect: runAsync is lazy', (F) => ({
    runAsync: (fa, cb) => F.of(F.unsafeRunAsync(fa, cb)),
  })),
  overriding('unsafeRunAsync calls back twice', 'Effect: unsafeRunAsync hands over a Right or a Left, once', (F) => ({
    unsafeRunAsync: (fa, cb) => F.unsafeRunAsync(fa, (result) => (cb(result), cb(result))),
  })),
  overriding('the disposer does nothing', 'ConcurrentEffect: the disposer is cancel', (F) => ({
    unsafeRunAsyncCancellable: (fa, cb) => (F.unsafeRunAsync(fa, cb), () => undefined),
  })),
  overriding(
    'runPromise ignores its signal',
    'ConcurrentEffect: runPromise with a signal aborted beforehand runs nothing',
    (F) => ({
      runPromise: (fa) => F.runPromise(fa),
    }),
  ),
]

/** A `map` that gathers the functions of nested maps, and applies them in one call with an argument for each. */
function fusingMap(F: IO): IO['map'] {
  type Fused = { source: Kind<URI, unknown>; f: (a: never) => unknown; earlier: Fused | undefined }
  const fused = new WeakMap<object, Fused>()
  const pipe = (a: unknown, ...fs: Fused['f'][]) => fs.reduceRight((b, f) => f(anything(b)), a)
  return (fa, f) => {
    const earlier = fused.get(fa)
    const last: Fused = { source: earlier?.source ?? fa, f, earlier }
    const fb = F.map(last.source, (a) => {
      const fs = []
      for (let link: Fused | undefined = last; link; link = link.earlier) fs.push(link.f)
      return anything(pipe(a, ...fs))
    })
    fused.set(fb, last)
    return fb
  }
}

/** Each with what its failure must say. */
export const runaways: Array<[...Broken, says: string]> = [
  [
    ...overriding('map spreads its functions into a call', 'Bracket: nested maps are stack safe', (F) => ({
      map: fusingMap(F),
    })),
    'RangeError',
  ],
  [
    ...overriding('sleep never wakes', 'Async: sleeps add', (F) => ({
      sleep: (ms) => (ms > 12 ? F.never : F.sleep(ms)),
    })),
    'never finished',
  ],
  [
    ...overriding('flatten loops for ever', 'Monad: flatten matches its derivation', (F) => ({ flatten: F.forever })),
    'ran without end',
  ],
  [
    ...overriding('sleep spins on the clock', 'Async: sleeps add', (F, runtime) => ({
      sleep: (ms) =>
        F.later(() => {
          for (const end = runtime.monotonic() + ms; runtime.monotonic() < end;);
        }),
    })),
    'ran without end',
  ],
  [
    ...overriding('never polls a timer for ever', 'Async: never absorbs chain', (F) => ({
      never: F.forever(F.sleep(1)),
    })),
    'ran without end',
  ],
  [
    ...overriding('sleep uses a real timer', 'Async: sleep moves the clock by its duration', (F) => ({
      sleep: (ms) => F.effect(() => new Promise((resolve) => setTimeout(resolve, 1000 * ms).unref())),
    })),
    'never finished',
  ],
  [
    ...overriding('when throws', 'Applicative: when matches its derivation', () => ({
      when: () => {
        throw new Error('not yet')
      },
    })),
    'threw Error("not yet")',
  ],
  [
    ...overriding('a timer throws', 'Async: sleeps add', (F, runtime) => ({
      sleep: (ms) => F.async(() => runtime.setTimer(ms, () => JSON.parse('{'))),
    })),
    'threw SyntaxError',
  ],
  [
    ...overriding('runOutcome rejects', 'Functor: identity', () => ({ runOutcome: () => Promise.reject('no') })),
    'threw "no"',
  ],
  [
    ...overriding('traverse recurses on the stack', 'Monad: traverse is stack safe', (F) => ({
      traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Kind<URI, B>) => {
        const all = [...items]
        const from = (i: number): Kind<URI, B[]> =>
          i === all.length ? F.of([]) : F.map(F.tupled(f(all[i]!, i), from(i + 1)), ([b, bs]) => [b, ...bs])
        return from(0)
      },
    })),
    'RangeError',
  ],
]
