import { withAsyncAwait } from './async-await.ts'
import { withEffect } from './effect.ts'
import { withFpTs } from './fp-ts.ts'
import { withRxjs } from './rxjs.ts'

/** Four applications, none of which imports polyfx. Each looks around, places the orders, and cancels one. */
export const callers = { 'async/await': withAsyncAwait, 'fp-ts': withFpTs, RxJS: withRxjs, Effect: withEffect }
