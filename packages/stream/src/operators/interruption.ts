import { TimeoutError } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badDuration } from '../core/checks'
import type { Plan } from '../core/machine'
import { OperatorScope } from '../core/operator-scope'
import { Cut, haltFrames, SKIP, SKIPPED } from '../core/parts'
import { type Stop, stoppable } from '../core/stoppable'
import { Substream } from '../core/substream'

/** See `Stream#timeout`. Time in which upstream only waits for downstream to finish with a resource does not count. */
export const timeout = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('timeout', ms) ?? {
    open: (run, out) => {
      const { F, runtime } = run
      const substream = new Substream(run, source)
      let askedAt: number | undefined
      /** When the wait began, which is anew for as long as upstream is held back. */
      const since = (): number => {
        if (askedAt === undefined || (substream.loans > 0 && substream.run.heldBack > 0)) askedAt = runtime.monotonic()
        return Math.max(askedAt, substream.heldUntil)
      }
      const timeLeft = (): number => Math.max(ms, 0) - Math.floor(runtime.monotonic() - since())
      const arm = (stop: Stop): (() => void) => {
        let clear: (() => void) | undefined
        let isArmed = ms !== Infinity
        const expire = (): void => stop(() => Outcome.failed(new TimeoutError(ms)))
        const set = (): void => {
          const [began, left] = [since(), timeLeft()]
          if (!isArmed) return
          if (left < 0) expire()
          else clear = runtime.setTimer(left, () => (since() === began ? expire() : set()))
        }
        // After the read's first turn, so that one which sleeps for exactly `ms` wins.
        runtime.schedule(set)
        return () => ((isArmed = false), clear?.())
      }
      const step = substream.step((effect) =>
        timeLeft() < 0 ? F.defer(() => F.throwError(new TimeoutError(ms))) : stoppable(F, effect, 'timeout', arm),
      )
      const arrived = substream.passingTo(
        out,
        () => (askedAt = undefined),
        () => (frame.pull = undefined),
      )
      const frame = substream.hold(out, () => run.await(step, arrived))
    },
  }

/** See `Stream#interruptWhen`. */
export const interruptWhen = <F>(source: Plan<F>, trigger: Kind<F, unknown>): Plan<F> => ({
  open: (run, out) => {
    const { F } = run
    const substream = new Substream(run, source)
    let interrupted = false
    let ended = false
    let stopRead: Stop | undefined
    const arm = (stop: Stop): (() => void) => {
      stopRead = stop
      if (interrupted) stop(() => SKIPPED)
      return () => (stopRead = undefined)
    }
    const step = substream.step((effect) =>
      interrupted ? F.of(SKIP) : stoppable(F, effect, 'Stream.interruptWhen', arm),
    )
    const arrived = substream.passingTo(
      out,
      () => undefined,
      () => (ended = true),
    )
    // The source may have been stopped half way through some work, which must not pass for a success.
    substream.hold(out, undefined, (outcome) =>
      substream.run.unwind(interrupted && outcome._tag === 'Completed' ? Outcome.cancelled : outcome),
    )
    const pull = (): unknown => {
      if (interrupted && !ended) scope.noteCut(Cut.Short)
      return interrupted || ended ? scope.end() : run.await(step, arrived)
    }
    const scope: OperatorScope<F> = new OperatorScope(run, out, 'Stream.interruptWhen', pull)
    const fire = (outcome: Outcome<unknown>): void => {
      if (outcome._tag === 'Failed') scope.fail(outcome.error)
      if (scope.ending || scope.isHalted) return
      interrupted = true
      stopRead?.(() => SKIPPED)
      haltFrames(substream.run.top)
    }
    // The trigger has the first turn, so that one which is already due lets no item through.
    const watching = scope.spawning((supervisor) => void scope.spawn(supervisor, trigger, fire))
    run.await(F.followedBy(watching, F.as(F.cede, SKIP)), out)
  },
})
