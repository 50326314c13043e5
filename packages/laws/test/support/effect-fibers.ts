/*
 * A `Concurrent` whose effects are Effect's own, and run on its fibers. Effect delivers a pending interrupt as soon
 * as a fiber can take it, also between a result and the code that was to receive it.
 */
import { Cause, Context, Effect, Exit, type Scheduler } from 'effect'
import { type Kind, makeConcurrent, Outcome, type Supervisor, type Waiter, CancelledError } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'

type URI = 'Effect'
type Native = Effect.Effect<unknown, unknown>
const lift = (effect: Native) => effect as unknown as Kind<URI, never>
const fix = (fa: Kind<URI, unknown>) => fa as unknown as Native

const Run = Context.Reference<Supervisor<URI>>('test/Run', { defaultValue: () => undefined as never })
/** The innermost mask. Effect's own `restore` opens any. */
const Mask = Context.Reference<object | undefined>('test/Mask', { defaultValue: () => undefined })

const outcomeOf = (exit: Exit.Exit<unknown, unknown>) =>
  Exit.isSuccess(exit)
    ? Outcome.completed(exit.value)
    : Cause.hasInterruptsOnly(exit.cause)
      ? Outcome.cancelled
      : Outcome.failed(Cause.squash(exit.cause))

function supervisorOf({ runtime, onEnd }: Pick<Supervisor<URI>, 'runtime' | 'onEnd'>): Supervisor<URI> {
  const dispatcher = { scheduleTask: (task: () => void) => runtime.schedule(task), flush: () => undefined }
  const scheduler: Scheduler.Scheduler = {
    executionMode: 'async',
    shouldYield: () => runtime.shouldYield(),
    makeDispatcher: () => dispatcher,
  }
  const supervisor: Supervisor<URI> = {
    runtime,
    onEnd,
    spawn: (fa, onExit) => {
      let interrupt: (() => void) | undefined
      runtime.schedule(() => {
        const fiber = Effect.runForkWith(Context.make(Run, supervisor))(fix(fa), { scheduler })
        fiber.addObserver((exit) => runtime.schedule(() => onExit.resume(outcomeOf(exit) as Outcome<never>)))
        interrupt = () => fiber.interruptUnsafe()
      })
      return { cancel: () => runtime.schedule(() => interrupt?.()) }
    },
  }
  return supervisor
}

const handle = (fa: Native, f: (error: unknown) => Native): Native =>
  Effect.catchCause(fa, (cause) => (Cause.hasInterrupts(cause) ? Effect.failCause(cause) : f(Cause.squash(cause))))

const wait = (register: (waiter: Waiter<never>, host: Supervisor<URI>) => { cancel(): void } | void): Native =>
  Effect.withFiber((fiber) =>
    Effect.callback((resume) => {
      const supervisor = fiber.getRef(Run)
      let registering = true
      let answered = false
      let answer = (outcome: Outcome<unknown>) => {
        const next =
          outcome._tag === 'Completed'
            ? Effect.succeed(outcome.value)
            : Effect.fail(outcome._tag === 'Failed' ? outcome.error : new CancelledError())
        if (registering) resume(next)
        else supervisor.runtime.schedule(() => resume(next))
      }
      const canceller = register({ resume: (outcome) => answered || ((answered = true), answer(outcome)) }, supervisor)
      registering = false
      // An interrupted fiber can wait for the answer, but has no way to keep it.
      return Effect.callback<void>((stopped) => {
        if (answered || !canceller) return stopped(Effect.void)
        answer = () => supervisor.runtime.schedule(() => stopped(Effect.void))
        canceller.cancel()
      })
    }),
  )

const F = makeConcurrent<URI>({
  URI: 'Effect',
  isEffect: (value): value is Kind<URI, unknown> => Effect.isEffect(value),
  of: (a) => lift(Effect.succeed(a)),
  map: (fa, f) => lift(Effect.map(fix(fa), (a) => f(a as never))),
  chain: (fa, f) => lift(Effect.flatMap(fix(fa), (a) => fix(f(a as never)))),
  throwError: (error) => lift(Effect.fail(error)),
  handleErrorWith: (fa, f) => lift(handle(fix(fa), (error) => fix(f(error)))),
  uncancellable: (body) =>
    lift(
      Effect.uninterruptibleMask((restore) =>
        Effect.withFiber((fiber) => {
          const [outer, mask] = [fiber.getRef(Mask), {}]
          const opened = (fa: Native) => Effect.provideService(restore(fa), Mask, outer)
          const poll = (fa: Kind<URI, unknown>) =>
            lift(Effect.withFiber((now) => (now.getRef(Mask) === mask ? opened(fix(fa)) : fix(fa))))
          return Effect.provideService(fix(body(poll)), Mask, mask)
        }),
      ),
    ),
  onCancel: (fa, finalizer): Kind<URI, never> =>
    lift(Effect.onInterrupt(fix(fa), () => fix(F.uncancellable(() => F.handleErrorWith(finalizer, F.reportError))))),
  wait: (register) => lift(wait(register)),
})

export const effectFibers = {
  F,
  make: makeIO,
  lower: (fa: Kind<URI, unknown>) =>
    IO.wait((waiter, host) =>
      supervisorOf({ runtime: host.runtime, onEnd: (listener) => host.onEnd(listener) }).spawn(fa, waiter),
    ),
}

/** A fiber of Effect can cancel itself, which none of polyfx's can. */
export const interruptSelf = lift(Effect.interrupt)
