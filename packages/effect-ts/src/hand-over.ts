/*
 * Runs a Stream or a Resource for an Effect, which takes its values one at a time. It is one run from the first step to the
 * close, so the fibers that it forks have the caller's services throughout. A run goes through three states:
 *
 * - Reading. It works while a `next` waits, and is idle in `offer` otherwise.
 * - Holding. It has no more to give, as it has ended, failed or been interrupted. Effect may still be working on its values,
 *   so it keeps open what it has until the Scope says how that work has ended.
 * - Ended. A Resource that could not be acquired comes here directly.
 */
import type { Waiter } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'
import { type Raise, type StandingRaise, standingRaise } from '@polyfx/std'
import * as Cause from 'effect/Cause'
import type { Context } from 'effect/Context'
import * as Effect from 'effect/Effect'
import type { Exit } from 'effect/Exit'
import type { Fiber } from 'effect/Fiber'
import { BridgedRun } from './bridged-run'

/** What a program can do with the Effect that reads it. */
export interface Consumer<F, A> {
  /** Hands over a value, and waits to hear whether another is wanted. */
  readonly offer: (value: A) => Kind<F, boolean>
  /** Hands over its only value, and waits to hear how the use of that has ended. The caller must mask it. */
  readonly hold: (value: A) => Kind<F, Outcome<unknown>>
  /** Hands over how the reading has ended, waits likewise, and then runs `close`. */
  readonly end: (ending: Outcome<unknown>, close: (told: Outcome<unknown>) => Kind<F, void>) => Kind<F, unknown>
}

/** What a `HandOver` runs. */
export interface Offering<F, A> {
  readonly program: (consumer: Consumer<F, A>, raise: Raise<F, unknown>, services: Context<never>) => Kind<F, unknown>
  /** What a failure becomes that was not raised. */
  readonly onFailure: (error: unknown) => Effect.Effect<never, unknown>
}

/** How a Scope's exit is told to a release. */
export function outcomeOfExit(exit: Exit<unknown, unknown>): Outcome<unknown> {
  if (exit._tag === 'Success') return done
  const reason = exit.cause.reasons.find((reason) => reason._tag !== 'Interrupt')
  return reason ? Outcome.failed(reason._tag === 'Fail' ? reason.error : reason.defect) : Outcome.cancelled
}

const misuse = (problem: string): Effect.Effect<never> => Effect.die(new Error(`streamToEffect: ${problem}`))

/** One such run. It begins at the first `next`. */
export class HandOver<F, A> {
  private readonly raising: StandingRaise<F, unknown>
  private run: BridgedRun<F, unknown> | undefined = undefined
  /** The `next` that waits, or its interrupt. */
  private reader: ((result: Effect.Effect<A, unknown>) => void) | undefined = undefined
  private idle: Waiter<boolean> | undefined = undefined
  private holding: Waiter<Outcome<unknown>> | undefined = undefined
  /** How the reading has ended, and whether a `next` has given that. */
  private ending: Outcome<unknown> | undefined = undefined
  private isEndSeen = false
  private isInterrupted = false
  /** How the Scope has closed. */
  private told: Outcome<unknown> | undefined = undefined
  private closeFailure: Outcome<never> | undefined = undefined

  constructor(
    private readonly F: ConcurrentEffect<F>,
    private readonly offering: Offering<F, A>,
  ) {
    this.raising = standingRaise(F)
  }

  /** The next value, or the failure `Done` after the last. An interrupt cancels the reading, and waits until it stops. */
  readonly next: Effect.Effect<A, unknown> = Effect.withFiber((fiber) =>
    Effect.callback((resume) => {
      if (!this.isEndSeen && (this.isInterrupted || this.told))
        return resume(misuse('it was interrupted or closed, and cannot be read on'))
      if (this.reader) return resume(misuse('it cannot be read twice at once'))
      this.reader = resume
      if (this.ending) this.ended(this.ending)
      else if (this.run) this.run.enter(() => this.wake(true))
      else this.start(fiber)
      return this.interrupt()
    }),
  )

  /** Tells the run how its use has ended, and waits for it. After a success its failure is a defect, else it is reported. */
  close(told: Outcome<unknown>): Effect.Effect<void> {
    const { run } = this
    const isFirst = !this.told
    this.told ??= told
    if (!run) return Effect.void
    const stopping = run.stop(() => {
      if (this.holding) this.holding.resume(Outcome.completed(told))
      else if (this.idle && !this.reader && told._tag === 'Completed') this.wake(false)
      else run.cancel()
    })
    return Effect.flatMap(stopping, (last) => {
      const failure = this.closeFailure ?? (this.isEndSeen && this.ending?._tag === 'Failed' ? undefined : last)
      if (failure?._tag !== 'Failed' || !isFirst) return Effect.void
      const raised = this.raising.claim(failure.error)
      const error = raised ? raised.left : failure.error
      const isUnwanted = told._tag === 'Cancelled' || (this.isInterrupted && !this.closeFailure)
      if (told._tag === 'Completed' && !isUnwanted) return Effect.die(error)
      // As in `toEffect`, an interrupt drops an expected error.
      return raised && isUnwanted ? Effect.void : Effect.sync(() => run.runtime.reportError(error))
    })
  }

  private start(fiber: Fiber<unknown, unknown>): void {
    const { F } = this
    const { context } = fiber
    const consumer: Consumer<F, A> = {
      offer: (value) => this.offer(value),
      hold: (value) => this.untilClosed(() => this.answer(Effect.succeed(value))),
      end: (ending, close) => {
        const closing = F.chain(
          this.untilClosed(() => this.ended(ending)),
          close,
        )
        // After an interrupt the run would only report this, even if the Scope has closed on a success.
        return F.handleError(closing, (error) => (this.closeFailure = Outcome.failed(error)))
      },
    }
    const program = F.defer(() => this.offering.program(consumer, this.raising.raise, context))
    this.run = new BridgedRun(F, fiber, program, (last) => this.ended(this.ending ?? last))
    this.run.start()
  }

  private interrupt(): Effect.Effect<void> {
    return Effect.callback((resume) => {
      const { run } = this
      this.isInterrupted = true
      if (!run || !this.reader) return resume(Effect.void)
      this.reader = () => resume(Effect.void)
      run.enter(() => run.cancel())
    })
  }

  private offer(value: A): Kind<F, boolean> {
    const { F } = this
    let isTaken = false
    const asked = F.wait<boolean>((waiter) => {
      if (this.told) return waiter.resume(Outcome.completed(false))
      this.idle = waiter
      isTaken = this.reader !== undefined && !this.isInterrupted
      if (isTaken) this.answer(Effect.succeed(value))
      return { cancel: () => ((this.idle = undefined), waiter.resume(Outcome.cancelled)) }
    })
    // A stream that recovers from the failure of a linked fiber may have its next item before that is asked for.
    return F.chain(asked, (more) => (more && !isTaken ? this.offer(value) : F.of(more)))
  }

  private untilClosed(handOver: () => void): Kind<F, Outcome<unknown>> {
    return this.F.wait((waiter) => {
      this.holding = waiter
      handOver()
      if (this.told) waiter.resume(Outcome.completed(this.told))
    })
  }

  private wake(more: boolean): void {
    const { idle } = this
    this.idle = undefined
    idle?.resume(Outcome.completed(more))
  }

  private answer(result: Effect.Effect<A, unknown>): void {
    const { reader } = this
    this.reader = undefined
    reader?.(result)
  }

  private ended(ending: Outcome<unknown>): void {
    this.ending = ending
    if (!this.reader) return
    this.isEndSeen = !this.isInterrupted
    if (ending._tag !== 'Failed') return this.answer(ending._tag === 'Completed' ? Cause.done() : Effect.interrupt)
    const raised = this.raising.claim(ending.error)
    this.answer(raised ? Effect.fail(raised.left) : this.offering.onFailure(ending.error))
  }
}
