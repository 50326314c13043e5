export { plugin, recommended } from './plugin'
