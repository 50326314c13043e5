import type { Kind } from '@polyfx/functor'
import { type Copy, thisCopy } from '@polyfx/kernel'

/** The name of `IO` at run time. */
export const URI = 'polyfx/IO'

/** The name of `IO` in types, for where a type asks for an `F`, as in `Kind<URI, A>` or `Queue<URI, A>`. */
export type URI = typeof URI

/** What a node does. The comments give its two operands. */
export const enum Op {
  /** value */
  Succeed,
  /** error */
  Fail,
  /** Never built by a user: a cancel on its way up the stack. */
  Cancel,
  /** source, value => value */
  Map,
  /** source, value => node */
  Chain,
  /** source, error => node */
  Handle,
  /** nothing, () => node */
  Defer,
  /** nothing, () => value */
  Later,
  /** the definition of an `fx` block, its arguments */
  Block,
  /** register */
  Wait,
  /** poll => node */
  Mask,
  /** source, the mask that it opens */
  Poll,
  /** source, finalizer */
  OnCancel,
  /** acquire, an `Acquired` node */
  Bracket,
  /** Never built by a user: the node at which a fiber paused, the value for its callback */
  Resume,
  /** Never built by a user: the operands of a `Resume`, for a fiber that must pause first */
  Pause,
  /** Never built by a user: the outcome of the wait that is the fiber's `next` */
  Waited,
  /** Never built by a user: the result of the block whose `Frame` is on top */
  Returned,
  /** Only on the stack: the mask to go back to. It also serves as the identity of the mask that it ends. */
  Unmask,
  /** Only on the stack: a block that has begun */
  Frame,
  /** Only on the stack: use, release */
  Acquired,
  /** Only on the stack: the resource, release */
  Release,
  /** Only on the stack: the kind and the value of the result that a finalizer has held up. */
  Finalized,
}

/** One instruction. Every node has this one shape, so that the run loop's loads stay monomorphic. */
export class Node {
  constructor(
    readonly op: Op,
    readonly a: unknown,
    readonly b: unknown,
  ) {}

  get _URI(): URI {
    return URI
  }

  get _copy(): Copy {
    return thisCopy
  }

  /** Shows when an effect is printed in place of its result. */
  get [Symbol.toStringTag](): string {
    return 'IO effect, not run'
  }
}

/** Whether `value` is a node. The engine folds this to one comparison, where `instanceof` is a loop. */
export const isNode = (value: unknown): value is Node => (value as object | undefined)?.constructor === Node

/** The one cast from a node to the type that users see. */
export const toKind = <A = never>(node: Node): Kind<URI, A> => node as unknown as Kind<URI, A>

/** The one cast back. */
export const toNode = (fa: Kind<URI, unknown>): Node => fa as unknown as Node
