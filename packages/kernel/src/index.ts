// No entry of `polyfx` offers these.
export { markedEncoding } from './byte-order-mark'
export { type Copy, fromAnyCopy, type InstanceTest, isCompatible, processWide, thisCopy, twoCopies } from './copies'
export { Deque } from './deque'
export {
  describe,
  expected,
  isPromiseOrEffect,
  isRecord,
  isSignal,
  isThenable,
  quote,
  uriOf,
  uriOver,
} from './describe'
export { LinkedList, ListNode } from './linked-list'
export { openOptionsError, optionsError, type Rules, unknownOption } from './options'
export { requirePeer } from './peer'
export { isPrematureClose, prematureClose } from './premature-close'
export {
  anything,
  callback,
  duration,
  flag,
  limit,
  numberThat,
  oneOf,
  optional,
  throwIf,
  valueThat,
  wholeNumber,
} from './rules'

// Two entries offer this, and that of RxJS must not load the streams for it.
export { BufferFullError } from './buffer-full-error'
