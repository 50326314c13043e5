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
