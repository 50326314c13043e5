// First, so that a peer that is too old is named before anything uses it.
import './peer'

export { type EffectCaller, effectFacade } from './effect-facade'
export { fromEffect, type FromEffectOptions } from './from-effect'
export { toEffect } from './to-effect'
export { resourceFromEffect, streamFromEffect } from './work-from-effect'
export { resourceToEffect, streamToEffect } from './work-to-effect'
