import { IO } from 'polyfx/io'
import { type RxjsCaller, rxjsFacade } from 'polyfx/rxjs'
import { type BoxOffice, boxOffice } from './box-office.ts'

export * from './model.ts'
export const openBoxOffice: BoxOffice<RxjsCaller> = boxOffice(rxjsFacade(IO))
