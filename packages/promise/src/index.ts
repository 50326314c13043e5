export { URI } from './lazy'
export { makePromiseK, PromiseK } from './promise-k'
