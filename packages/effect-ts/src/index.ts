// First, so that a peer that is too old is named before anything uses it.
import './peer'

export { fromEffect, type FromEffectOptions } from './from-effect'
export { toEffect } from './to-effect'
