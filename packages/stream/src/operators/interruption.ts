import type { Canceller } from '@polyfx/async'
import { TimeoutError } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badDuration } from '../core/checks'
import { Junction } from '../core/junction'
import { awaited, SKIP, SKIPPED, Stage } from '../core/parts'
import { END, Reader } from '../core/reader'
import type { Plan } from '../core/run'

/** See `Stream#timeout`. */
export const timeout = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('timeout', ms) ?? {
    open: (run, out) => {
      const { F, runtime } = run
      const reader = new Reader(run, source)
      const expired = F.defer(() => F.throwError(new TimeoutError(ms)))
      let askedAt: number | undefined
      const step = reader.step((effect) => {
        const now = runtime.monotonic()
        const left = Math.max(ms, 0) - (now - (askedAt ??= now))
        return left < 0 ? expired : F.timeoutTo(effect, left, expired)
      })
      const arrived = new Stage(out, (item: unknown) => {
        if (item === END) return ((frame.pull = undefined), SKIP)
        askedAt = undefined
        reader.lend(out)
        return item
      })
      const frame = run.push(
        out,
        () => run.await(step, arrived),
        (outcome) => reader.run.unwind(outcome),
      )
    },
  }

/** See `Stream#interruptWhen`. */
export const interruptWhen = <F>(source: Plan<F>, trigger: Kind<F, unknown>): Plan<F> => ({
  open: (run, out) => {
    const { F } = run
    const reader = new Reader(run, source)
    let interrupted = false
    let ended = false
    let reading: Canceller | undefined
    const step = reader.step((effect) =>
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
      reader.lend(out)
      return item
    })
    // The source may have been stopped half way through some work, which must not pass for a success.
    run.push(out, undefined, (outcome) =>
      reader.run.unwind(interrupted && outcome._tag === 'Completed' ? Outcome.cancelled : outcome),
    )
    const pull = (): unknown => (interrupted || ended ? junction.end() : run.await(step, arrived))
    const junction: Junction<F> = new Junction(run, out, 'Stream.interruptWhen', pull)
    const fire = (outcome: Outcome<unknown>): void => {
      if (outcome._tag === 'Failed') junction.fail(outcome.error)
      interrupted = junction.ending === undefined
      reading?.cancel()
    }
    // The trigger has the first turn, so that one which is already due lets no item through.
    const watching = junction.spawning((supervisor) => void junction.spawn(supervisor, trigger, fire))
    run.await(F.followedBy(watching, F.as(F.cede, SKIP)), out)
  },
})
