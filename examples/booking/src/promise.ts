import { type PromiseCaller, promiseFacade } from 'polyfx/facade'
import { IO } from 'polyfx/io'
import { type BoxOffice, boxOffice } from './box-office.ts'

export * from './model.ts'
export type { BoxOffice, PromiseCaller }
export const openBoxOffice: BoxOffice<PromiseCaller> = boxOffice(promiseFacade(IO))
