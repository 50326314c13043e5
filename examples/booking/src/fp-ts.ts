import { type TaskEitherCaller, taskEitherFacade } from 'polyfx/fp-ts'
import { IO } from 'polyfx/io'
import { type BoxOffice, boxOffice } from './box-office.ts'

export * from './model.ts'
export type { BoxOffice, TaskEitherCaller }
export const openBoxOffice: BoxOffice<TaskEitherCaller> = boxOffice(taskEitherFacade(IO))
