/**
 * Conversions to and from RxJS, and an interpreter that runs effects on Observables.
 *
 * Begin with {@link toObservable} and {@link fromObservable}, which work with any interpreter. For many values, use
 * {@link streamToObservable} and {@link streamFromObservable}.
 *
 * Needs `rxjs` 7.2 or later, which you install yourself.
 *
 * @module polyfx/rxjs
 */

export {
  BufferFullError,
  fromObservable,
  makeObservableK,
  ObservableK,
  rxjsFacade,
  streamFromObservable,
  StreamK,
  streamToObservable,
  toObservable,
  URI,
} from '@polyfx/rxjs'
export type * from '@polyfx/rxjs'
