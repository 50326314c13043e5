export type { Binder, Bound, EitherBinder, Fx, FxEither, LeftOf, RightOf, Step } from './binder'
export { makeMonad } from './make-monad'
export type { Monad } from './monad'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { Block, type Body, boundEffect } from './block'
export { isEither, left, notAnEither, right } from './either'
export { generators } from './fx'
export { type BlockName, Instruction, makeBinder } from './instruction'
export { loopStep } from './loops'
