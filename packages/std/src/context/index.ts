export type { FiberDump, FiberInfo } from '@polyfx/runtime'
export { dumpFibers } from './dump-fibers'
export { Local } from './local'
export { within } from './within'
