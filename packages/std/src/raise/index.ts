export type { Raise, RaiseAll } from './raise'
export { isRaised, type Raised, RaiseEscapedError } from './raised'
export { catchRaise, withRaise, withRaiseAll } from './with-raise'
