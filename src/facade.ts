export { promiseFacade } from '@polyfx/facade'
export type { Call, Callback, Caller, Facade, Held, Many, One, Options, PromiseCaller } from '@polyfx/facade'
