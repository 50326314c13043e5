export {
  cancelEverywhere,
  CancelSafetyError,
  explore,
  makeVirtualRuntime,
  OrderingError,
  runVirtual,
  simulate,
  StuckError,
} from '@polyfx/testkit'
export type * from '@polyfx/testkit'
