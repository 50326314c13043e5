import type { Canceller, Waiter } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { left, right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore, RacePair } from './concurrent'
import { ForkedFiber } from './fiber'
import type { AwaitedExit, Supervisor } from './supervisor'

/** One run of `race`. It hears of each side's exit, and answers when the last has ended. */
class Race<F, A> implements AwaitedExit<A>, Canceller {
  private winner: Outcome<A> = Outcome.cancelled
  private running: number
  /** Not a `FiberGroup`, whose node for each side slows a short race by a seventh. */
  private readonly sides: Canceller[]

  constructor(
    fas: ReadonlyArray<Kind<F, A>>,
    private readonly waiter: Waiter<A>,
    private readonly supervisor: Supervisor<F>,
  ) {
    this.running = fas.length
    this.sides = new Array<Canceller>(fas.length)
    for (let i = 0; i < fas.length; i++) this.sides[i] = supervisor.spawn(fas[i] as Kind<F, A>, this)
  }

  get waitsOn(): string {
    return 'race'
  }

  get isAwaited(): boolean {
    return true
  }

  resume(outcome: Outcome<A>): void {
    const { winner } = this
    if (winner._tag === 'Cancelled' && outcome._tag !== 'Cancelled') {
      this.winner = outcome
      this.cancel()
    } else if (outcome._tag === 'Failed' && (winner._tag !== 'Failed' || winner.error !== outcome.error)) {
      this.supervisor.runtime.reportError(outcome.error)
    }
    if (--this.running === 0) this.waiter.resume(this.winner)
  }

  cancel(): void {
    for (const side of this.sides) side.cancel()
  }
}

/** One run of `racePair`. After a cancel it waits for both sides, as no caller will be there to stop the loser. */
function startPair<F, A, B>(
  first: ForkedFiber<F, A>,
  second: ForkedFiber<F, B>,
  waiter: Waiter<RacePair<F, A, B>>,
): Canceller {
  const ended = <X>(pair: (outcome: Outcome<X>) => RacePair<F, A, B>): Waiter<Outcome<X>> => ({
    resume: (answer) => {
      leave()
      if (answer._tag === 'Completed') waiter.resume(Outcome.completed(pair(answer.value)))
    },
  })
  const onFirst = ended<A>((a) => left([a, second]))
  const onSecond = ended<B>((b) => right([first, b]))
  const listeners = [first.listen(onFirst, 'outcome'), second.listen(onSecond, 'outcome')]
  const leave = (): void => listeners.forEach((listener) => listener?.leave())
  return {
    waitsOn: 'racePair',
    cancel: () => {
      leave()
      const accept = { resume: () => waiter.resume(Outcome.cancelled) }
      first.listen({ resume: () => void second.listen(accept, 'cancel') }, 'cancel')
      first.requestCancel()
      second.requestCancel()
    },
  }
}

/** `race` and `racePair`, from `spawn`. */
export function racing<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'race' | 'racePair'> {
  const { wait } = F
  const { badEffect, badEffects, reject } = guards(F)
  const race = (...fas: Kind<F, unknown>[]): Kind<F, unknown> =>
    fas.length === 0
      ? reject(new RangeError('race: expected at least one effect, as an empty race could never end'))
      : (badEffects('race', fas) ?? wait((waiter, supervisor) => new Race(fas, waiter, supervisor)))
  return {
    race: race as Concurrent<F>['race'],
    racePair: (fa, fb) =>
      badEffect('racePair', fa) ??
      badEffect('racePair', fb) ??
      wait((waiter, supervisor) =>
        startPair(new ForkedFiber(F, supervisor, fa), new ForkedFiber(F, supervisor, fb), waiter),
      ),
  }
}
