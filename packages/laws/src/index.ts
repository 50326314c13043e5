// First, so that a peer that is too old is named before anything uses it.
import './peer'

export { checkLaws, testLaws } from './check-laws'
export type { CheckOptions, Counterexample, Law, LawResult, LawSort } from './law'
export type { LawReport } from './report'
export { serviceLaws } from './service/service-laws'
export type { ServiceCalls, ServiceEquation, ServiceSubject } from './service/subject'
export type { Interpreted, Log, Lowered, Observed, SampleEffects, Samples } from './subject'
export {
  applicativeLaws,
  asyncLaws,
  bracketLaws,
  concurrentEffectLaws,
  concurrentLaws,
  effectLaws,
  functorLaws,
  monadDeferLaws,
  monadErrorLaws,
  monadLaws,
  stdLaws,
} from './suites'
