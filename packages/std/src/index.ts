export * from './context'
export * from './coordination'
export * from './modules'
export * from './raise'
export * from './resource'
export * from './schedule'
export * from './service'

// Shared with the other polyfx packages. The `polyfx/std` entry does not offer these.
export { type Around, aroundResource } from './resource/around'
export { holdUntil, openWith } from './resource/open'
export { putBackOf } from './coordination/put-back'
export { unwrapRaised } from './raise/raised'
export { raisingRun, type StandingRaise, standingRaise } from './raise/with-raise'
