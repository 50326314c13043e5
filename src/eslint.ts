/**
 * ESLint rules that find mistakes which still compile, such as an effect that is never run.
 *
 * Begin with {@link recommended}, which turns on every rule.
 *
 * Needs `eslint`, `typescript` and `typescript-eslint`, which you install yourself.
 *
 * @module polyfx/eslint
 */

export { plugin, recommended } from '@polyfx/eslint'
export type * from '@polyfx/eslint'
