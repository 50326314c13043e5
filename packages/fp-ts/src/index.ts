export { pipeable } from './pipeable'
export type {
  PipeableApplicative,
  PipeableAsync,
  PipeableBracket,
  PipeableConcurrent,
  PipeableFunctor,
  PipeableMonad,
  PipeableMonadError,
} from './pipeable-types'

// The bridge, which users import from `polyfx/fp-ts`.
export { type ApplicativePar, applicativePar } from './applicative-par'
export { type DoNotation, doNotation, type WithName } from './do-notation'
export { fromReaderTaskEither, fromTask, fromTaskEither } from './from-task'
export { type TaskEitherCaller, taskEitherFacade, type Unexpected } from './task-either-facade'
export { type FpTsClasses, toFpTs } from './to-fp-ts'
export { toReaderTaskEither, toTask, toTaskEither } from './to-task'
