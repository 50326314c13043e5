/**
 * The core: `fn`, which is polyfx's `async function`, and the typeclasses, which list every operation of `F`.
 *
 * Begin with {@link fn} to write a function, and {@link Concurrent} to see what it can do. To run it you need an
 * interpreter, such as `IO` from `polyfx/io`.
 *
 * A typeclass is an interface for `F`. Each below has all the members of the one before it, except {@link Effect},
 * which builds on {@link Async}. Ask for the first that has what you use, and for `Concurrent` when in doubt.
 *
 * @module polyfx
 */

export { makeApplicative, makeFunctor } from '@polyfx/functor'
export type { Applicative, Functor, Kind, Primitives, ValueOf, ValuesOf } from '@polyfx/functor'

export { fn, makeMonad } from '@polyfx/monad'
export type { Binder, Bound, EitherBinder, Fx, FxEither, LeftOf, Monad, RightOf, Step } from '@polyfx/monad'

export { fromFpTs, makeBracket, makeMonadError, Outcome } from '@polyfx/monad-error'
export type {
  Bracket,
  BracketBinder,
  BracketPrimitive,
  Bridge1,
  Bridge2,
  Bridge3,
  FromFpTsOptions,
  MonadError,
  MonadErrorPrimitive,
  Poll,
  Recoverable,
} from '@polyfx/monad-error'

export { animationFrame, CancelledError, macrotask, makeAsync, makeMonadDefer, microtask } from '@polyfx/async'
export type {
  Async,
  AsyncPrimitive,
  Callback,
  Canceller,
  EffectContext,
  Executor,
  Host,
  MonadDefer,
  Register,
  Runtime,
  Waiter,
} from '@polyfx/async'

export { makeConcurrent, TimeoutError } from '@polyfx/concurrent'
export type { Concurrent, Fiber, ParOptions, RacePair, Supervisor } from '@polyfx/concurrent'

export { makeRuntime } from '@polyfx/runtime'
export type { MakeFiber, Run, Task, Wait } from '@polyfx/runtime'

export { anyInterpreter, makeConcurrentEffect, makeEffect } from '@polyfx/effect'
export type {
  AnyURI,
  CancellableRunOptions,
  ConcurrentEffect,
  Effect,
  EffectPrimitive,
  RunOptions,
} from '@polyfx/effect'

export { pipeable } from '@polyfx/fp-ts'
export type {
  PipeableApplicative,
  PipeableAsync,
  PipeableBracket,
  PipeableConcurrent,
  PipeableFunctor,
  PipeableMonad,
  PipeableMonadError,
} from '@polyfx/fp-ts'
