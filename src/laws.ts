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
  stdLaws,
  testLaws,
} from '@polyfx/laws'
export type * from '@polyfx/laws'
