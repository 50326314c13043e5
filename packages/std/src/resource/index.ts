export type { AnyDisposable, Opened } from './disposable'
export type { ResourceMonad } from './monad'
export { type Allocated, Resource, type ResourceURI } from './resource'
export { Scope, ScopeClosedError } from './scope'
