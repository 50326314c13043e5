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
