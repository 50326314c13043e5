/**
 * Conversions to and from the Effect library's effects, streams and scoped resources.
 *
 * Begin with {@link fromEffect} and {@link toEffect}. A cancel on one side is an interrupt on the other.
 *
 * Needs `effect` 4, which you install yourself.
 *
 * @module polyfx/effect-ts
 */

export {
  effectFacade,
  fromEffect,
  resourceFromEffect,
  resourceToEffect,
  streamFromEffect,
  streamToEffect,
  toEffect,
} from '@polyfx/effect-ts'
export type * from '@polyfx/effect-ts'
