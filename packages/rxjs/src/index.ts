// First, so that a peer that is too old is named before anything uses it.
import './peer'

export { BufferFullError } from '@polyfx/kernel'
export { fromObservable, toObservable } from './interop'
export { makeObservableK, ObservableK, type ObservableRuntime } from './observable-k'
export { type RxjsCaller, rxjsFacade } from './rxjs-facade'
export { StreamK, type StreamKInstance } from './stream-k'
export { type ObservableBufferOptions, streamFromObservable, streamToObservable } from './streams'
export { URI } from './uri'
