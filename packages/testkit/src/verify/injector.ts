import { type Concurrent, TimeoutError } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { ServiceCall } from '@polyfx/instrument'
import { Outcome } from '@polyfx/monad-error'
import { Stream } from '@polyfx/stream'
import { show } from '../errors'
import type { Fault } from './deviation'
import type { Path } from './path'

const HOUR_MS = 3_600_000

/** A call of a faulty service, and what may go wrong with it. */
export interface FaultyCall extends ServiceCall {
  /** Whether the member was called, and not only read. */
  readonly isMethod: boolean
  /** Whether it is the release of the Resource that the call gave. */
  readonly isRelease?: boolean
  /** The stack frame that made the call, if a story is being told. */
  readonly site: string | undefined
  readonly faults: ReadonlyArray<Fault>
  readonly error: unknown
}

/** Is told of the calls. */
export interface CallObserver {
  readonly wantsLines: boolean
  /** The result is to be told how the call ended. */
  beginsEffect(call: FaultyCall, fault: Fault | undefined): (outcome: Outcome<unknown>) => void
  /** The result is to be told if it fails in place of ending. */
  beginsStream(call: FaultyCall, fault: Fault | undefined): (() => void) | undefined
  breaks(call: FaultyCall, item: unknown): void
  /** A call whose fault has made it late is about to act. */
  actsLate(call: FaultyCall): void
}

/** Puts the faults that the path chooses into the calls of one run. */
export class Injector {
  /** Whether the set-up has made anything faulty. */
  wantsFaults = false
  /** How many calls have yet to act or answer because they are late. */
  late = 0
  /** The first mistake in the use of `faulty`. It is kept, as the program may catch it. */
  misuse: Error | undefined = undefined
  private readonly errors: unknown[] = []
  private hasDelayed = false

  constructor(
    private readonly path: Path,
    private readonly observer: CallObserver | undefined,
  ) {}

  get wantsLines(): boolean {
    return this.observer?.wantsLines === true
  }

  /** Throws `error`, and sees to it that `verify` rejects with it. */
  refuse(error: Error): never {
    this.misuse ??= error
    throw error
  }

  /** Whether `error` is one that a fault failed with, a timeout after a fault made a call late, or only wraps such. */
  hasInjected(error: unknown, depth: number = 0): boolean {
    if (this.errors.includes(error) || (this.hasDelayed && error instanceof TimeoutError)) return true
    if (Object(error) !== error || depth > 8) return false
    const { cause, errors } = error as { cause?: unknown; errors?: unknown }
    const inner = Array.isArray(errors) ? errors : cause === undefined ? [] : [cause]
    return inner.length > 0 && inner.every((part) => this.hasInjected(part, depth + 1))
  }

  /** `fa`, with whatever fault is chosen each time that it runs. With none it has no step or cancel point added. */
  effect<F, A>(F: Concurrent<F>, fa: Kind<F, A>, call: FaultyCall): Kind<F, A> {
    const faults = call.faults.filter((fault) => fault !== 'brokenStream')
    return F.uncancellable((poll) => {
      if (!this.path.isOpen) return poll(fa)
      const fault = this.path.atCall(call.name, faults)
      // A run that nobody observes has the same parts, so that its steps are the same on any interpreter.
      const ended = this.observer?.beginsEffect(call, fault)
      const succeeded = F.map(
        poll(this.withFault(F, fa, call, fault)),
        (value) => (ended?.(Outcome.completed(value)), value),
      )
      return F.onCancel(
        F.mapError(succeeded, (error) => (ended?.(Outcome.failed(error)), error)),
        F.map(F.unit, () => ended?.(Outcome.cancelled)),
      )
    })
  }

  /** `stream`, with whatever faults are chosen each time that it runs. Its answer is its end. */
  stream<F, A>(F: Concurrent<F>, stream: Stream<F, A>, call: FaultyCall): Stream<F, A> {
    const faults = call.faults.filter((fault) => fault !== 'brokenStream')
    const only = (fa: Kind<F, unknown>): Stream<F, never> => Stream.lift(F, fa).drop(1) as Stream<F, never>
    const begin = F.map(F.unit, () => {
      if (!this.path.isOpen) return stream
      const fault = this.path.atCall(call.name, faults)
      const ended = this.observer?.beginsStream(call, fault)
      const items = call.faults.includes('brokenStream') ? this.breakable(F, stream, call) : stream
      if (fault === undefined) return items
      if (fault === 'fail') return only(this.failure(F, call))
      if (fault === 'lateStart') return only(this.lateStart(F, F.unit, call)).concat(items)
      const failing = F.map(F.unit, () => (ended?.(), this.fail(call)))
      return items.concat(only(fault === 'lostReply' ? failing : this.pending(F, F.sleep(HOUR_MS))))
    })
    return Stream.lift(F, begin).chain((items) => items)
  }

  private breakable<F, A>(F: Concurrent<F>, stream: Stream<F, A>, call: FaultyCall): Stream<F, A> {
    return stream.chain((item) => {
      const one = Stream.from(F, [item])
      if (!this.path.isOpen || !this.path.atCall(call.name, ['brokenStream'])) return one
      this.observer?.breaks(call, item)
      return one.concat(Stream.lift(F, this.failure(F, call)))
    })
  }

  private withFault<F, A>(F: Concurrent<F>, fa: Kind<F, A>, call: FaultyCall, fault: Fault | undefined): Kind<F, A> {
    switch (fault) {
      case 'fail':
        return F.defer(() => this.failure(F, call))
      case 'lostReply':
        return F.map(fa, () => this.fail(call))
      case 'lateReply':
        return F.chain(F.attempt(fa), (result) => F.followedBy(this.pending(F, F.sleep(HOUR_MS)), F.fromEither(result)))
      case 'lateStart':
        return this.lateStart(F, fa, call)
      case 'ignoredCancel': {
        const detached = F.fork(this.pending(F, F.attempt(this.lateStart(F, fa, call))))
        return F.chain(detached, (fiber) => F.chain(fiber.join, F.fromEither))
      }
      default:
        return fa
    }
  }

  private lateStart<F, A>(F: Concurrent<F>, fa: Kind<F, A>, call: FaultyCall): Kind<F, A> {
    return F.chain(this.pending(F, F.sleep(HOUR_MS)), () => (this.observer?.actsLate(call), fa))
  }

  /** Counts `fa` in `late` while it runs. */
  private pending<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Kind<F, A> {
    const ended = F.map(F.unit, () => this.late--)
    return F.uncancellable((poll) => (this.late++, (this.hasDelayed = true), F.guarantee(poll(fa), ended)))
  }

  private failure<F>(F: Concurrent<F>, call: FaultyCall): Kind<F, never> {
    return F.map(F.unit, () => this.fail(call))
  }

  private fail({ name, args, error }: FaultyCall): never {
    let made = error ?? new Error(`verify made ${name} fail`)
    try {
      if (typeof error === 'function') made = error({ name, args })
    } catch (cause) {
      this.refuse(new TypeError(`faulty: the option error must return the error, but threw ${show(cause)}`, { cause }))
    }
    this.errors.push(made)
    throw made
  }
}
