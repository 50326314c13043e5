export { requireInstance } from '@polyfx/functor'
