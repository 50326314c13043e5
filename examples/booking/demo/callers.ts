import { withAsyncAwait } from './async-await'
import { withEffect } from './effect'
import { withFpTs } from './fp-ts'
import { withRxjs } from './rxjs'

/** Four applications, none of which imports polyfx. Each places the same orders, and cancels the one that hangs. */
export const callers = { 'async/await': withAsyncAwait, 'fp-ts': withFpTs, RxJS: withRxjs, Effect: withEffect }
