export {
  BufferFullError,
  fromObservable,
  makeObservableK,
  ObservableK,
  streamFromObservable,
  StreamK,
  streamToObservable,
  toObservable,
  URI,
} from '@polyfx/rxjs'
export type * from '@polyfx/rxjs'
