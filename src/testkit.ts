/**
 * Tests a program on a virtual clock, and tries its orderings, cancels and failures to find the one that breaks it.
 *
 * Begin with {@link runVirtual} to test timeouts and retries without waiting, and {@link verify} to look for races and
 * leaks. They work in any test runner.
 *
 * @module polyfx/testkit
 */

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
