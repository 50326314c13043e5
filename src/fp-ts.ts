/**
 * Conversions to and from fp-ts's `Task`, `TaskEither` and `ReaderTaskEither`, and instances for its helpers.
 *
 * Begin with {@link fromTaskEither} and {@link toTaskEither}. `pipeable` and `fromFpTs` are in the `polyfx` entry.
 *
 * @module polyfx/fp-ts
 */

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
