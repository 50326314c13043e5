/*
 * Runs an Effect that offers values for a Stream or a Resource, which takes them one at a time and then says how their use
 * has ended. It is one of Effect's fibers from the first step to the close, so its children live as long as they would there.
 */
import type { Async, Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import { isRaised, Resource } from '@polyfx/std'
import * as Effect from 'effect/Effect'
import type { Either } from 'fp-ts/Either'
import type { FromEffectOptions } from './from-effect'
import { startEffect, unwrapped } from './start-effect'

/** Hands each value to `offer`, which gives whether another is wanted, or fails as the use did. It ends only on those. */
type Program<A> = (offer: (value: A) => Effect.Effect<boolean, unknown>) => Effect.Effect<unknown, unknown>

type Result = Either<unknown, unknown>

/** One such fiber. It begins at the first `next`, and moves only while a `next` or a `close` waits. */
class TakeOver<A> {
  private fiber: Canceller | undefined = undefined
  /** The `next` or the `close` that waits. */
  private reader: Waiter<Result> | undefined = undefined
  /** Set while the fiber waits for an answer. */
  private idle: ((answer: Effect.Effect<boolean, unknown>) => void) | undefined = undefined
  private ending: Outcome<Result> | undefined = undefined

  constructor(
    private readonly where: string,
    private readonly program: Program<A>,
    private readonly services: FromEffectOptions<never, never, never>['services'],
  ) {}

  next(reader: Waiter<Result>, runtime: Runtime): Canceller {
    this.reader = reader
    if (this.ending) this.tell(this.ending)
    else if (this.fiber) this.wake(Effect.succeed(true))
    else {
      const onEnd = { resume: (ending: Outcome<Result>): void => this.tell((this.ending = ending)) }
      const running = this.program((value) => this.offer(value))
      this.fiber = startEffect(running, this.services, onEnd, runtime)
    }
    return { waitsOn: this.where, cancel: () => this.fiber?.cancel() }
  }

  /** Gives how the fiber has ended, if that is new. */
  close(told: Outcome<unknown>, waiter: Waiter<Outcome<Result> | undefined>): Canceller | void {
    if (!this.fiber || this.ending) return waiter.resume(Outcome.completed(undefined))
    this.reader = { resume: (ending) => waiter.resume(Outcome.completed(ending)) }
    if (told._tag === 'Cancelled') this.fiber.cancel()
    else this.wake(told._tag === 'Failed' ? Effect.fail(shown(told.error)) : Effect.succeed(false))
    return { waitsOn: this.where, cancel: () => undefined }
  }

  private offer(value: A): Effect.Effect<boolean, unknown> {
    return Effect.callback((resume) => {
      this.idle = resume
      this.tell(Outcome.completed(right(value)))
    })
  }

  private wake(answer: Effect.Effect<boolean, unknown>): void {
    const { idle } = this
    this.idle = undefined
    idle?.(answer)
  }

  private tell(outcome: Outcome<Result>): void {
    const { reader } = this
    this.reader = undefined
    reader?.resume(outcome)
  }
}

/** A failure as Effect's finalizers see it. */
const shown = (failure: unknown): unknown => (isRaised(failure) ? failure.error : failure)

/** Holds a fiber for `program`, and gives the effect that reads its next value. A cancel of that interrupts the fiber. */
export function takeOver<F, A>(
  where: string,
  F: Async<F>,
  program: Program<A>,
  { raise, services }: FromEffectOptions<F, never, never>,
): Resource<F, Kind<F, A>> {
  const close = (fiber: TakeOver<A>, told: Outcome<unknown>): Kind<F, unknown> =>
    F.chain(
      F.wait<Outcome<Result> | undefined>((waiter) => fiber.close(told, waiter)),
      // A typed error here can only be the one that it was told, as a finalizer has none.
      (ending) => (ending?._tag === 'Failed' ? F.throwError(ending.error) : F.unit),
    )
  const read = (fiber: TakeOver<A>): Kind<F, A> =>
    unwrapped(F, F.wait((waiter, { runtime }) => fiber.next(waiter, runtime)) as Kind<F, Either<never, A>>, raise)
  const opening = F.later(() => new TakeOver(where, program, services))
  return Resource.make(F, opening, close).map(read)
}
