export {
  cancelEverywhere,
  CancelSafetyError,
  explore,
  makeVirtualRuntime,
  OrderingError,
  runVirtual,
  simulate,
  StuckError,
  verify,
  VerifyError,
} from '@polyfx/testkit'
export type * from '@polyfx/testkit'
