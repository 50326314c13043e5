/**
 * Checks that a service behaves like a simple model of it, or that an interpreter of your own keeps polyfx's rules.
 *
 * A law is a claim that is tried on many generated inputs. Get the laws of a service from {@link serviceLaws}, or those
 * of an interpreter from a set such as {@link concurrentEffectLaws}. Then hand them to {@link testLaws} or
 * {@link checkLaws}.
 *
 * Needs `fast-check` 4, which you install yourself.
 *
 * @module polyfx/laws
 */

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
