export {
  applicativeLaws,
  asyncLaws,
  bracketLaws,
  checkLaws,
  concurrentEffectLaws,
  concurrentLaws,
  effectLaws,
  functorLaws,
  monadDeferLaws,
  monadErrorLaws,
  monadLaws,
  serviceLaws,
  stdLaws,
  testLaws,
} from '@polyfx/laws'
export type * from '@polyfx/laws'
