export {
  applicativePar,
  doNotation,
  fromReaderTaskEither,
  fromTask,
  fromTaskEither,
  toFpTs,
  toReaderTaskEither,
  toTask,
  toTaskEither,
} from '@polyfx/fp-ts'
export type { ApplicativePar, DoNotation, FpTsClasses, WithName } from '@polyfx/fp-ts'
