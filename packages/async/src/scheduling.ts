import { guards, type Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import type { Async } from './async'
import type { Executor } from './executor'
import type { MonadDefer } from './monad-defer'
import type { Runtime } from './runtime'
import type { Canceller, Register, Waiter } from './wait'

type Scheduling = 'never' | 'cede' | 'continueOn' | 'sleep' | 'now' | 'monotonic' | 'random'

/** Names, for dumps, a wait that has no `Canceller` to carry the name. */
const named = <A>(waitsOn: string, register: Register<A>): Register<A> => Object.assign(register, { waitsOn })

const stoppedBy = (waitsOn: string, stop: () => void, waiter: Waiter<never>): Canceller => ({
  waitsOn,
  cancel: () => {
    stop()
    waiter.resume(Outcome.cancelled)
  },
})

/** The operations on the host's clocks, timers and queues. */
export function scheduling<F>(F: MonadDefer<F> & Pick<Async<F>, 'wait'>): Pick<Async<F>, Scheduling> {
  const { wait, redeemWith } = F
  const { badDuration, badEffect, reject } = guards(F)

  const never = wait<never>(named('never', () => undefined))

  const read = (source: keyof Runtime & ('now' | 'monotonic' | 'random')): Kind<F, number> =>
    wait((waiter, { runtime }) => waiter.resume(Outcome.completed(runtime[source]())))

  const sleep = (ms: number): Kind<F, void> =>
    wait((waiter, { runtime }) =>
      stoppedBy(
        'sleep',
        runtime.setTimer(Math.max(ms, 0), () => waiter.resume(done)),
        waiter,
      ),
    )

  const hop = <A>(executor: Executor, outcome: Outcome<A>): Kind<F, A> =>
    wait((waiter) => {
      const task = executor.schedule(() => waiter.resume(outcome))
      return stoppedBy('continueOn', () => task?.unsubscribe?.(), waiter)
    })

  const badExecutor = (executor: Executor | undefined): Kind<F, never> | undefined =>
    typeof executor?.schedule === 'function'
      ? undefined
      : reject(expected('continueOn', 'an executor such as `macrotask`', executor))

  return {
    never,
    cede: wait(named('cede', (waiter, { runtime }) => runtime.schedule(() => waiter.resume(done)))),
    continueOn: (fa, executor) =>
      badEffect('continueOn', fa) ??
      badExecutor(executor) ??
      redeemWith(
        fa,
        (error) => hop(executor, Outcome.failed(error)),
        (value) => hop(executor, Outcome.completed(value)),
      ),
    sleep: (ms) => badDuration('sleep', ms) ?? (ms === Infinity ? never : sleep(ms)),
    now: read('now'),
    monotonic: read('monotonic'),
    random: read('random'),
  }
}
