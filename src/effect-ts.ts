export { fromEffect, toEffect } from '@polyfx/effect-ts'
export type * from '@polyfx/effect-ts'
