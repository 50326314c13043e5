/**
 * Lets a library write each method once, for callers who use async/await, RxJS, fp-ts or Effect.
 *
 * Begin with {@link Facade}, which the library takes as a parameter, and {@link promiseFacade}, which is the one for
 * async/await. The others are `rxjsFacade` in `polyfx/rxjs`, `taskEitherFacade` in `polyfx/fp-ts` and `effectFacade` in
 * `polyfx/effect-ts`.
 *
 * @module polyfx/facade
 */

export { promiseFacade } from '@polyfx/facade'
export type { Call, Callback, Caller, Facade, Held, Many, One, Options, PromiseCaller } from '@polyfx/facade'
