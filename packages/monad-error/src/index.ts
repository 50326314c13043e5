export type { Bracket, BracketBinder, BracketPrimitive, Poll } from './bracket'
export {
  type Bridge1,
  type Bridge2,
  type Bridge3,
  fromFpTs,
  type FromFpTsOptions,
  type Recoverable,
} from './from-fp-ts'
export { makeBracket } from './make-bracket'
export { makeMonadError } from './make-monad-error'
export type { MonadError, MonadErrorPrimitive } from './monad-error'
export { Outcome } from './outcome'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { bracketGenerators, type BracketArgs } from './bracket-fx'
export { CANCELLATION_PRIMITIVES, deriveBracket } from './make-bracket'
export { stackSafeMonadError } from './make-monad-error'
export { done } from './outcome'
export { type Finalizer, joinLinks, type Link, runFinalizer, tied, unwind, watched } from './release'
