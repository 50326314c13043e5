import { guards, type Kind } from '@polyfx/functor'
import { isEither, notAnEither } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import type { Async, Callback } from './async'
import type { MonadDefer } from './monad-defer'
import type { Waiter } from './wait'

type Core<F> = MonadDefer<F> & Pick<Async<F>, 'wait'>

const toCallback =
  <A>(where: string, waiter: Waiter<A>): Callback<A> =>
  (result) => {
    if (!isEither(result)) waiter.resume(Outcome.failed(notAnEither(`${where}'s callback`, result)))
    else waiter.resume(result._tag === 'Left' ? Outcome.failed(result.left) : Outcome.completed(result.right))
  }

/** Holds the first result of a callback that is handed out before the fiber waits for it. */
class Latch<A> implements Waiter<A> {
  outcome: Outcome<A> | undefined = undefined
  waiter: Waiter<A> | undefined = undefined

  resume(outcome: Outcome<A>): void {
    this.outcome ??= outcome
    this.waiter?.resume(this.outcome)
  }
}

/** The four ways to wait for a callback. */
export function callbacks<F>(F: Core<F>): Pick<Async<F>, 'async' | 'asyncF' | 'cancellable' | 'cancellableF'> {
  const { of, unit, map, chain, defer, redeemWith, throwError, reportError, uncancellable, onCancel, wait } = F
  const { badEffect, badFunction, returned } = guards(F)

  const settled = <A>(outcome: Outcome<A>): Kind<F, A> =>
    outcome._tag === 'Completed' ? of(outcome.value) : throwError((outcome as { error: unknown }).error)

  /** Registers, then waits. `register` gives the cancel effect, and is masked unless it uses `poll`. */
  const registered = <A>(
    where: string,
    register: (callback: Callback<A>, poll: (fa: Kind<F, unknown>) => Kind<F, unknown>) => Kind<F, Kind<F, unknown>>,
  ): Kind<F, A> =>
    defer(() =>
      uncancellable((poll) => {
        const latch = new Latch<A>()
        const waiting = poll(wait<A>((waiter) => void (latch.waiter = waiter)))
        // A cancel that `register` lets in cannot be taken back, but it must not hide a failure that has come.
        const reportFailure = (): Kind<F, void> =>
          latch.outcome?._tag === 'Failed' ? reportError(latch.outcome.error) : unit
        const open = (fa: Kind<F, unknown>): Kind<F, unknown> => onCancel(poll(fa), defer(reportFailure))
        return redeemWith(
          defer(() => register(toCallback(where, latch), open)),
          (error) => {
            const { outcome } = latch
            return outcome ? chain(reportError(error), () => settled(outcome)) : throwError(error)
          },
          (stop) => badEffect(where, stop) ?? (latch.outcome ? settled(latch.outcome) : onCancel(waiting, stop)),
        )
      }),
    )

  return {
    async: (register) => badFunction('async', register) ?? wait((waiter) => void register(toCallback('async', waiter))),
    asyncF: (register) =>
      badFunction('asyncF', register) ??
      registered('asyncF', (cb, poll) => map(poll(returned('asyncF', register, register(cb))), () => unit)),
    cancellable: (register) =>
      badFunction('cancellable', register) ?? registered('cancellable', (cb) => of(register(cb))),
    cancellableF: (register) =>
      badFunction('cancellableF', register) ??
      registered('cancellableF', (cb) => returned('cancellableF', register, register(cb))),
  }
}
