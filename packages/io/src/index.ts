export { IO, type IOInstance, makeIO } from './io'
export { URI } from './node'
export { NotSynchronousError } from './run-sync'
