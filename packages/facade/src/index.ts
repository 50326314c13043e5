export type { Callback, Caller, Held, Many, One, Options } from './caller'
export type { Call, Facade } from './facade'
export { type PromiseCaller, promiseFacade } from './promise-facade'

// Shared with the other polyfx packages. The `polyfx/facade` entry does not offer these.
export { checkedBody, untyped } from './bodies'
export { type AnyCall, lazyCall, type Wanted } from './callbacks'
export { runOptionsOf, takesNoSignal, takesSignal } from './options'
