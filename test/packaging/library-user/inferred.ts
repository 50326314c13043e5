// With their types left to be inferred, entries have declarations that need no types but the caller's.
import { effectFacade } from 'polyfx/effect-ts'
import { promiseFacade } from 'polyfx/facade'
import { taskEitherFacade } from 'polyfx/fp-ts'
import { IO } from 'polyfx/io'
import { rxjsFacade } from 'polyfx/rxjs'
import { boxOffice } from './box-office.ts'

export const promises = boxOffice(promiseFacade(IO))
export const observables = boxOffice(rxjsFacade(IO))
export const tasks = boxOffice(taskEitherFacade(IO))
export const effects = boxOffice(effectFacade(IO))
