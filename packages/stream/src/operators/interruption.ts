import type { Canceller } from '@polyfx/async'
import { TimeoutError } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badDuration } from '../core/checks'
import type { Plan } from '../core/machine'
import { OperatorScope } from '../core/operator-scope'
import { awaited, SKIP, SKIPPED, Stage } from '../core/parts'
import { END, Substream } from '../core/substream'

/** See `Stream#timeout`. */
export const timeout = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('timeout', ms) ?? {
    open: (run, out) => {
      const { F, runtime } = run
      const substream = new Substream(run, source)
      const expired = F.defer(() => F.throwError(new TimeoutError(ms)))
      let askedAt: number | undefined
      const step = substream.step((effect) => {
        const now = runtime.monotonic()
        const left = Math.max(ms, 0) - (now - (askedAt ??= now))
        return left < 0 ? expired : F.timeoutTo(effect, left, expired)
      })
      const arrived = new Stage(out, (item: unknown) => {
        if (item === END) return ((frame.pull = undefined), SKIP)
        askedAt = undefined
        substream.lend(out)
        return item
      })
      const frame = run.push(
        out,
        () => run.await(step, arrived),
        (outcome) => substream.run.unwind(outcome),
      )
    },
  }

/** See `Stream#interruptWhen`. */
export const interruptWhen = <F>(source: Plan<F>, trigger: Kind<F, unknown>): Plan<F> => ({
  open: (run, out) => {
    const { F } = run
    const substream = new Substream(run, source)
    let interrupted = false
    let ended = false
    let reading: Canceller | undefined
    const step = substream.step((effect) =>
      F.wait((waiter, supervisor) => {
        if (interrupted) return waiter.resume(SKIPPED)
        const resume = (outcome: Outcome<unknown>): void => {
          reading = undefined
          waiter.resume(interrupted && outcome._tag === 'Cancelled' ? SKIPPED : outcome)
        }
        return (reading = supervisor.spawn(effect, awaited(resume)))
      }),
    )
    const arrived = new Stage(out, (item: unknown) => {
      if (item === END) return ((ended = true), SKIP)
      substream.lend(out)
      return item
    })
    // The source may have been stopped half way through some work, which must not pass for a success.
    run.push(out, undefined, (outcome) =>
      substream.run.unwind(interrupted && outcome._tag === 'Completed' ? Outcome.cancelled : outcome),
    )
    const pull = (): unknown => (interrupted || ended ? scope.end() : run.await(step, arrived))
    const scope: OperatorScope<F> = new OperatorScope(run, out, 'Stream.interruptWhen', pull)
    const fire = (outcome: Outcome<unknown>): void => {
      if (outcome._tag === 'Failed') scope.fail(outcome.error)
      interrupted = scope.ending === undefined
      reading?.cancel()
    }
    // The trigger has the first turn, so that one which is already due lets no item through.
    const watching = scope.spawning((supervisor) => void scope.spawn(supervisor, trigger, fire))
    run.await(F.followedBy(watching, F.as(F.cede, SKIP)), out)
  },
})
