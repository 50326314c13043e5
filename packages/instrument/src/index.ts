export { around } from './around'
export { instrument, type Instrumentation } from './instrument'
export type { ServiceCall } from './map-service'
export { withRaiseAround } from './with-raise-around'

// Shared with the other polyfx packages. The `polyfx/std` entry does not offer these.
export { requireService } from './instrument'
export { mapService } from './map-service'
export { holding, surrounded, type Surrounding } from './surrounded'
export { type WorkKind, workKind } from './work-kind'
