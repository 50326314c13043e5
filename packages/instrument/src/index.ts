export { instrument, type Instrumentation } from './instrument'
export type { ServiceCall } from './map-service'

// Shared with the other polyfx packages. The `polyfx/std` entry does not offer these.
export { requireService } from './instrument'
export { mapService } from './map-service'
export { type WorkKind, workKind } from './work-kind'
