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
