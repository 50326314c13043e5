export { cancelEverywhere, type CancelEverywhereOptions } from './cancel-everywhere'
export { CancelSafetyError, OrderingError, StuckError, VerifyError } from './errors'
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
export type { Fault } from './verify/deviation'
export type { Faulty, FaultyOptions } from './verify/faulty'
export type { Verified, VerifyOptions, VerifyProgress } from './verify/options'
export type { VerifyContext, VerifySetup } from './verify/run'
export { verify } from './verify/verify'
export { makeVirtualRuntime, type VirtualOptions, type VirtualRuntime } from './virtual-runtime'
