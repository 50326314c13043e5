import { type EffectCaller, effectFacade } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { type BoxOffice, boxOffice } from './box-office.ts'

export * from './model.ts'
export type { BoxOffice, EffectCaller }
export const openBoxOffice: BoxOffice<EffectCaller> = boxOffice(effectFacade(IO))
