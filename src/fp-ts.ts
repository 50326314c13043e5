export {
  applicativePar,
  doNotation,
  fromReaderTaskEither,
  fromTask,
  fromTaskEither,
  taskEitherFacade,
  toFpTs,
  toReaderTaskEither,
  toTask,
  toTaskEither,
} from '@polyfx/fp-ts'
export type { ApplicativePar, DoNotation, FpTsClasses, TaskEitherCaller, Unexpected, WithName } from '@polyfx/fp-ts'
