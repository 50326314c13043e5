export { plugin, recommended } from '@polyfx/eslint'
export type * from '@polyfx/eslint'
