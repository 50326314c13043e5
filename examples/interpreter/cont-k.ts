import {
  type ConcurrentEffect,
  type EffectPrimitive,
  type Kind,
  makeConcurrentEffect,
  Outcome,
  type Poll,
  type Primitives,
  type Runtime,
} from 'polyfx'
import { Cont, made, type Next, type Place, settled, start } from './cont'
import { type Bounce, Fiber, URI } from './fiber'

const isCancelled = ({ fiber, outside }: Place): boolean => fiber.cancelRequested && !outside

/** A cancel point, and the only kind of place where a fiber gives way to the others. */
function proceed<A>(place: Place, next: Next<A>, make: () => Kind<URI, A>): Bounce {
  if (isCancelled(place)) return next(Outcome.cancelled)
  // The second look is for a cancel that came while other fibers ran.
  return place.fiber.fairly(() => (isCancelled(place) ? next(Outcome.cancelled) : made(make).run(place, next)))
}

const primitives: Primitives<ConcurrentEffect<URI>, EffectPrimitive> = {
  URI,
  isEffect: (value) => value instanceof Cont,
  of: (a) => settled(Outcome.completed(a)),
  throwError: (error) => settled(Outcome.failed(error)),

  chain: (fa, f) =>
    new Cont((place, next) =>
      start(fa, place, (outcome) =>
        outcome._tag === 'Completed' ? proceed(place, next, () => f(outcome.value)) : next(outcome),
      ),
    ),

  handleErrorWith: <A, B>(fa: Kind<URI, A>, f: (error: unknown) => Kind<URI, B>) =>
    new Cont<A | B>((place, next) =>
      start(fa, place, (outcome) => {
        if (outcome._tag !== 'Failed') return next(outcome)
        const recovery = made(() => f(outcome.error))
        return recovery.settled ? recovery.run(place, next) : proceed(place, next, () => recovery)
      }),
    ),

  uncancellable: (body) =>
    new Cont((outside, next) => {
      const inside: Place = { fiber: outside.fiber, outside }
      const poll: Poll<URI> = (fa) => new Cont((place, next) => start(fa, place === inside ? outside : place, next))
      return start(
        made(() => body(poll)),
        inside,
        next,
      )
    }),

  onCancel: (fa, finalizer) =>
    new Cont((place, next) =>
      start(fa, place, (outcome) => {
        if (outcome._tag !== 'Cancelled') return next(outcome)
        return start(finalizer, { fiber: place.fiber, outside: place }, (end) => {
          if (end._tag === 'Failed') place.fiber.run.runtime.reportError(end.error)
          return next(outcome)
        })
      }),
    ),

  wait: (register) =>
    new Cont((place, next) =>
      isCancelled(place) ? next(Outcome.cancelled) : place.fiber.await(register, place.outside !== undefined, next),
    ),

  unsafeFiber: (fa, run, onExit) => {
    const fiber: Fiber = new Fiber(run, () => start(fa, { fiber }, (outcome) => void onExit.resume(outcome)))
    return fiber
  },
}

/** An interpreter in continuation-passing style, on `runtime`. The builder derives all but the eight primitives. */
export const makeContK = (runtime?: Partial<Runtime>): ConcurrentEffect<URI> =>
  makeConcurrentEffect(primitives, runtime)

/** The interpreter on the platform's own clocks and timers. */
export const ContK = makeContK()
