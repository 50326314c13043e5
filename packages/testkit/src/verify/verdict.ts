import type { ConcurrentEffect } from '@polyfx/effect'
import { isGenerator, isWork } from '../scenario'

/**
 * Whether an invariant's answer is a pass. Nothing is one, as a function that only calls `expect` gives that. Throws a
 * `TypeError` for an answer that is itself a question still to be asked.
 */
export function holds<F>(F: ConcurrentEffect<F>, answer: unknown): boolean {
  if (!isGenerator(answer) && typeof answer !== 'function' && !isWork(F, answer)) {
    return Array.isArray(answer) ? !answer.includes(false) : answer === undefined || Boolean(answer)
  }
  const [what, advice] = isGenerator(answer)
    ? ['a generator', 'Wrap it in F.fx']
    : isWork(F, answer)
      ? ['an effect of an effect', 'Use F.chain in place of F.map']
      : ['a function', 'Call it']
  throw new TypeError(`verify: the invariant gave ${what}, so nothing was checked. ${advice}.`)
}
