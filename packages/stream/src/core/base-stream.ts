import type { Concurrent } from '@polyfx/concurrent'
import { type Copy, thisCopy } from '@polyfx/kernel'
import type { Plan } from './machine'

/** What every stream is underneath. */
export class BaseStream<F> {
  constructor(
    readonly F: Concurrent<F>,
    readonly plan: Plan<F>,
  ) {}

  get _copy(): Copy {
    return thisCopy
  }
}
