import { IO } from 'polyfx/io'
import { type RxjsCaller, rxjsFacade } from 'polyfx/rxjs'
import { type BoxOffice, boxOffice } from './box-office.ts'

export * from './model.ts'
export type { BoxOffice, RxjsCaller }
export const openBoxOffice: BoxOffice<RxjsCaller> = boxOffice(rxjsFacade(IO))
