/*
 * Reads from Effect for a Stream or a Resource. The reads are made by one of Effect's fibers, which stays until the
 * release, so its children live as long as they would in Effect. The Scope is not that fiber's: a read that fails or is
 * cancelled ends the fiber, while what was read before may still be in use.
 */
import type { Async, Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import { Resource, unwrapRaised } from '@polyfx/std'
import * as Effect from 'effect/Effect'
import * as Exit from 'effect/Exit'
import * as Scope from 'effect/Scope'
import type { Either } from 'fp-ts/Either'
import type { FromEffectOptions } from './from-effect'
import { awaitEffect, type Services, startEffect, surrounding, unwrapped } from './start-effect'

/** Opens something, and gives the effect that reads its next value. */
type Opening<A> = Effect.Effect<Effect.Effect<A, unknown>, unknown>

type Result<A> = Either<unknown, A>

/** The fiber that reads. It begins at the first `next`, and moves only while one waits. */
class ReadingFiber<A> {
  private fiber: Canceller | undefined = undefined
  /** The `next` or the `stop` that waits. */
  private reader: Waiter<Result<A>> | undefined = undefined
  /** Set while the fiber waits to be asked. */
  private idle: (() => void) | undefined = undefined
  private ending: Outcome<Result<A>> | undefined = undefined

  constructor(
    private readonly waitsOn: string,
    private readonly services: Services,
  ) {}

  next(opening: Opening<A>, reader: Waiter<Result<A>>, runtime: Runtime): Canceller {
    const { idle } = this
    this.reader = reader
    this.idle = undefined
    if (this.ending) this.tell(this.ending)
    else if (idle) idle()
    else {
      const reading = Effect.flatMap(opening, (read) => this.serve(read))
      const onEnd = { resume: (ending: Outcome<Result<A>>): void => this.tell((this.ending = ending)) }
      this.fiber = startEffect(reading, this.services, onEnd, runtime)
    }
    return { waitsOn: this.waitsOn, cancel: () => this.fiber?.cancel() }
  }

  /** Interrupts the fiber, and waits for it and its children. */
  stop(waiter: Waiter<void>): Canceller | void {
    const stopped = (): void => waiter.resume(Outcome.completed(undefined))
    if (!this.fiber || this.ending) return stopped()
    this.reader = { resume: stopped }
    this.fiber.cancel()
    return { waitsOn: this.waitsOn, cancel: () => undefined }
  }

  private serve(read: Effect.Effect<A, unknown>): Effect.Effect<never, unknown> {
    const offer = (value: A): Effect.Effect<void> =>
      Effect.callback((resume) => {
        this.idle = () => resume(Effect.void)
        this.tell(Outcome.completed(right(value)))
      })
    const loop: Effect.Effect<never, unknown> = Effect.flatMap(Effect.flatMap(read, offer), () => loop)
    return loop
  }

  private tell(outcome: Outcome<Result<A>>): void {
    const { reader } = this
    this.reader = undefined
    reader?.resume(outcome)
  }
}

/** How a use has ended, as Effect's finalizers see it. */
function exitOf(outcome: Outcome<unknown>): Exit.Exit<void, unknown> {
  if (outcome._tag === 'Failed') return Exit.fail(unwrapRaised(outcome.error))
  return outcome._tag === 'Completed' ? Exit.void : Exit.interrupt()
}

/** Holds a Scope for `open`, and gives the effect that reads the next value. A cancel of that ends the reading for good. */
export function takeOver<F, A>(
  where: string,
  F: Async<F>,
  open: (scope: Scope.Scope) => Opening<A>,
  options: FromEffectOptions<F, never, never>,
): Resource<F, Kind<F, A>> {
  const services = surrounding(options.services)
  const fibers = Resource.make(
    F,
    F.later(() => new ReadingFiber<A>(where, services)),
    (fiber) => F.wait<void>((waiter) => fiber.stop(waiter)),
  )
  const scopes = Resource.make(
    F,
    F.later(() => Scope.makeUnsafe()),
    (scope, told) => awaitEffect(F, Scope.close(scope, exitOf(told)), services),
  )
  return fibers.chain((fiber) =>
    scopes.map((scope) => {
      const opening = Effect.suspend(() => open(scope))
      const next = F.wait<Result<A>>((waiter, { runtime }) => fiber.next(opening, waiter, runtime))
      return unwrapped(F, next as Kind<F, Either<never, A>>, options.raise)
    }),
  )
}
