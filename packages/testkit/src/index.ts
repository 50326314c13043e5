export { cancelEverywhere, type CancelEverywhereOptions } from './cancel-everywhere'
export { CancelSafetyError, OrderingError, StuckError } from './errors'
export { explore, type ExploreOptions } from './explore'
export type { Ordering } from './ready-queue'
export type { Scenario, Setup } from './scenario'
export {
  type MakeInterpreter,
  type Program,
  runVirtual,
  simulate,
  type SimulateOptions,
  type Simulation,
} from './simulate'
export { makeVirtualRuntime, type VirtualOptions, type VirtualRuntime } from './virtual-runtime'
