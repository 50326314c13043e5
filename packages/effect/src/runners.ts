import { type Async, type Callback, CancelledError, type Canceller, type Runtime } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { expected, isSignal, uriOf } from '@polyfx/kernel'
import { left, right } from '@polyfx/monad'
import { done, Outcome } from '@polyfx/monad-error'
import { type MakeFiberContext, ProgramRun } from '@polyfx/runtime'
import type { Either } from 'fp-ts/Either'
import type { CancellableRunOptions, ConcurrentEffect, RunOptions } from './effect'

type Runner =
  'runAsync' | 'runAsyncCancellable' | 'unsafeRunAsync' | 'unsafeRunAsyncCancellable' | 'runPromise' | 'runOutcome'

/** For the other polyfx packages: `beforeStart` gets the run in time to cancel its very first steps. */
export interface StartOptions extends CancellableRunOptions {
  readonly beforeStart?: (run: Canceller) => void
}

/** The ways to run an effect on `runtime`. */
export function runners<F>(
  F: Async<F>,
  makeFiber: MakeFiberContext<F>,
  runtime: Runtime,
): Pick<ConcurrentEffect<F>, Runner> {
  const { isEffect, wait, defer, asUnit, uncancellable } = F
  const { badEffect } = guards(F)

  const prepare = <A>(
    where: string,
    fa: Kind<F, A>,
    onExit: ((outcome: Outcome<A>) => void) | undefined,
    on = runtime,
  ): ProgramRun<F, A> => new ProgramRun(makeFiber, on, badEffect(where, fa) ?? fa, onExit)

  /** Gives the outcome if the run ends within the call, and otherwise the run. Throws on bad options. */
  const begin = <A>(where: string, fa: Kind<F, A>, options: RunOptions | undefined): Outcome<A> | ProgramRun<F, A> => {
    const signal = options === undefined ? undefined : signalOf(where, options)
    if (signal?.aborted) return Outcome.cancelled
    const run = prepare(where, fa, undefined).start(signal)
    const { outcome } = run
    run.outcome = undefined
    return outcome ?? run
  }

  const runPromise = <A>(fa: Kind<F, A>, options?: RunOptions): Promise<Awaited<A>> => {
    try {
      const begun = begin('runPromise', fa, options)
      // A short run has its value by now, and needs no executor.
      const hasValue = !(begun instanceof ProgramRun) && begun._tag === 'Completed'
      return hasValue ? Promise.resolve(begun.value) : promiseOf(begun, options)
    } catch (error) {
      return Promise.reject(error)
    }
  }

  const runDetached = <A>(
    where: string,
    fa: Kind<F, A>,
    callback: (result: Either<unknown, A>) => unknown,
    options?: CancellableRunOptions,
  ): Kind<F, Kind<F, void>> =>
    wait((waiter, host) => {
      const notify = notifier<A>(where, options, callback, (next) => {
        const report = (outcome: Outcome<unknown>): void => {
          if (outcome._tag === 'Failed') host.runtime.reportError(outcome.error)
        }
        // One from another copy of polyfx cannot be run, and that is reported.
        if (isEffect(next) || uriOf(next) === F.URI)
          prepare(where, next as Kind<F, unknown>, report, host.runtime).start()
      })
      const run = prepare(where, fa, notify, host.runtime).start()
      const cancel = wait<void>((canceller) => {
        run.onEnd(() => canceller.resume(done))
        run.cancel()
      })
      waiter.resume(Outcome.completed(defer(() => uncancellable(() => cancel))))
    })

  return {
    runAsync: (fa, callback) => asUnit(runDetached('runAsync', fa, callback)),
    runAsyncCancellable: (fa, callback, options) => runDetached('runAsyncCancellable', fa, callback, options),
    unsafeRunAsync: (fa, callback) =>
      void prepare('unsafeRunAsync', fa, notifier('unsafeRunAsync', undefined, callback)).start(),
    unsafeRunAsyncCancellable: (fa, callback, options?: StartOptions) => {
      const where = 'unsafeRunAsyncCancellable'
      const run = prepare(where, fa, notifier(where, options, callback))
      options?.beforeStart?.(run)
      run.start()
      return () => run.cancel()
    },
    runOutcome: (fa, options) => new Promise((resolve) => onEnd(begin('runOutcome', fa, options), resolve)),
    runPromise,
  }
}

function onEnd<F, A>(begun: Outcome<A> | ProgramRun<F, A>, listener: (outcome: Outcome<A>) => void): void {
  if (begun instanceof ProgramRun) begun.onExit = listener
  else listener(begun)
}

const promiseOf = <F, A>(begun: Outcome<A> | ProgramRun<F, A>, options?: RunOptions): Promise<Awaited<A>> =>
  new Promise((resolve, reject) =>
    onEnd(begun, (outcome) => {
      if (outcome._tag === 'Completed') resolve(outcome.value as Awaited<A>)
      else reject(outcome._tag === 'Failed' ? outcome.error : options?.signal?.reason)
    }),
  )

/** Hands an outcome to a user's callback, and what that returns to `then`. Throws on bad arguments. */
function notifier<A>(
  where: string,
  options: CancellableRunOptions | undefined,
  callback: Callback<A>,
  then?: (returned: unknown) => void,
): (outcome: Outcome<A>) => void {
  const onCancel = options?.onCancel ?? 'silent'
  if (typeof callback !== 'function') throw expected(where, 'a callback', callback)
  if (onCancel !== 'silent' && onCancel !== 'fail') throw new TypeError(`${where}: onCancel must be 'silent' or 'fail'`)
  return (outcome) => {
    if (outcome._tag === 'Cancelled' && onCancel === 'silent') return
    const returned = callback(
      outcome._tag === 'Completed'
        ? right(outcome.value)
        : left(outcome._tag === 'Failed' ? outcome.error : new CancelledError('The run was cancelled')),
    )
    then?.(returned)
  }
}

/** The signal of a run. Passing the signal itself as the options would make the run silently uncancellable. */
function signalOf(where: string, options: RunOptions | undefined): AbortSignal | undefined {
  const signal = options?.signal ?? undefined
  if ('aborted' in Object(options) || (signal && !isSignal(signal))) {
    throw new TypeError(`${where}: expected options like { signal: controller.signal }`)
  }
  return signal
}
