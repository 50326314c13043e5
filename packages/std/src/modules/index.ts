export { type ReaderK, readerT, type ReaderT, type ReaderURI } from './reader-t'
export { wire } from './wire'
export type { Modules, ResourceModules, Wire } from './wire-types'
export { WiringError } from './wiring-error'
