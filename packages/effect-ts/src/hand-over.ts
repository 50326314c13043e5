/*
 * Runs a Stream or a Resource for an Effect, which takes its values one at a time and then says how their use has ended.
 * It is one run from the first step to the close, so the fibers that it forks have the caller's services throughout.
 */
import type { Waiter } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'
import { type Raise, withRaise } from '@polyfx/std'
import * as Cause from 'effect/Cause'
import type { Context } from 'effect/Context'
import * as Effect from 'effect/Effect'
import type { Exit } from 'effect/Exit'
import type { Fiber } from 'effect/Fiber'
import type { Either } from 'fp-ts/Either'
import { BridgedRun } from './bridged-run'

/** How the use has ended, or `undefined` if another value is wanted. */
type Answer = Outcome<unknown> | undefined

type Ending = Outcome<Either<unknown, unknown>>

/** What a `HandOver` runs. */
export interface Offering<F, A> {
  /** Hands each value to `offer`, which waits for the answer. */
  readonly program: (
    offer: (value: A) => Kind<F, Answer>,
    raise: Raise<F, unknown>,
    services: Context<never>,
  ) => Kind<F, unknown>
  /** What a failure becomes that was not raised. */
  readonly onFailure: (error: unknown) => Effect.Effect<never, unknown>
}

/** How a Scope's exit is told to a release. */
export function outcomeOfExit(exit: Exit<unknown, unknown>): Outcome<unknown> {
  if (exit._tag === 'Success') return done
  const reason = exit.cause.reasons.find((reason) => reason._tag !== 'Interrupt')
  return reason ? Outcome.failed(reason._tag === 'Fail' ? reason.error : reason.defect) : Outcome.cancelled
}

/** One such run. It begins at the first `next`, and moves only while a `next` or a `close` waits. */
export class HandOver<F, A> {
  private run: BridgedRun<F, Either<unknown, unknown>> | undefined = undefined
  /** The `next` that waits. */
  private reader: ((result: Effect.Effect<A, unknown>) => void) | undefined = undefined
  /** Set while the run waits for an answer. */
  private idle: Waiter<Answer> | undefined = undefined
  private told: Answer = undefined
  /** What a `next` has given for the end of the run. */
  private seenEnd: Effect.Effect<never, unknown> | undefined = undefined

  constructor(
    private readonly F: ConcurrentEffect<F>,
    private readonly offering: Offering<F, A>,
  ) {}

  /** The next value, or the failure `Done` after the last. An interrupt cancels the run, and waits for it. */
  readonly next: Effect.Effect<A, unknown> = Effect.withFiber((fiber) =>
    Effect.callback((resume) => {
      if (this.seenEnd) return resume(this.seenEnd)
      if (this.told) return resume(misuse('it was interrupted or closed, and cannot be read on'))
      if (this.reader) return resume(misuse('it cannot be read twice at once'))
      const { run } = this
      this.reader = resume
      if (!run) this.start(fiber)
      else if (run.ending) this.ended(run.ending)
      else run.enter(() => this.askForMore())
      return Effect.suspend(() => ((this.reader = undefined), this.close(Outcome.cancelled)))
    }),
  )

  /** Tells the run how its use has ended, and waits for it. After a success its failure is a defect, else it is reported. */
  close(told: Outcome<unknown>): Effect.Effect<void> {
    const { run } = this
    const isFirst = !this.told
    this.told ??= told
    if (!run) return Effect.void
    const stopping = run.stop((cancel) => {
      const { idle } = this
      if (!idle || told._tag === 'Cancelled') cancel()
      idle?.resume(Outcome.completed(this.told))
    })
    return Effect.flatMap(stopping, (ending) => {
      const failure = isFirst && !this.seenEnd && failureOf(ending, told)
      if (!failure) return Effect.void
      if (told._tag === 'Completed') return Effect.die(failure.error)
      return Effect.sync(() => run.runtime.reportError(failure.error))
    })
  }

  private start(fiber: Fiber<unknown, unknown>): void {
    const { F, offering } = this
    const { context } = fiber
    const program = withRaise(F, (raise: Raise<F, unknown>) =>
      offering.program((value) => this.offer(value), raise, context),
    )
    this.run = new BridgedRun(F, fiber, program, (ending) => this.ended(ending))
    this.run.start()
  }

  private offer(value: A): Kind<F, Answer> {
    const { F } = this
    let isTaken = false
    const waiting = F.wait<Answer>((waiter) => {
      if (this.told) return waiter.resume(Outcome.completed(this.told))
      this.idle = waiter
      isTaken = this.reader !== undefined
      this.answer(Effect.succeed(value))
      return { cancel: () => ((this.idle = undefined), waiter.resume(Outcome.cancelled)) }
    })
    // A stream that recovers from the failure of a linked fiber may have its next item before that is asked for.
    return F.chain(waiting, (answer) => (isTaken || answer ? F.of(answer) : this.offer(value)))
  }

  private askForMore(): void {
    const { idle } = this
    this.idle = undefined
    idle?.resume(Outcome.completed(undefined))
  }

  private answer(result: Effect.Effect<A, unknown>): void {
    const { reader } = this
    this.reader = undefined
    reader?.(result)
  }

  private ended(ending: Ending): void {
    if (this.reader) this.answer((this.seenEnd = this.effectOf(ending)))
  }

  private effectOf(ending: Ending): Effect.Effect<never, unknown> {
    if (ending._tag === 'Cancelled') return Effect.interrupt
    if (ending._tag === 'Failed') return this.offering.onFailure(ending.error)
    return ending.value._tag === 'Left' ? Effect.fail(ending.value.left) : Cause.done()
  }
}

const misuse = (problem: string): Effect.Effect<never> => Effect.die(new Error(`streamToEffect: ${problem}`))

/** The error that `ending` adds to what the run was `told`. As in `toEffect`, an interrupt drops an expected one. */
function failureOf(ending: Ending, told: Outcome<unknown>): { readonly error: unknown } | undefined {
  if (ending._tag === 'Failed') return told._tag === 'Failed' && told.error === ending.error ? undefined : ending
  if (ending._tag === 'Cancelled' || ending.value._tag === 'Right' || told._tag === 'Cancelled') return undefined
  return { error: ending.value.left }
}
