import { describe, expected, isPromiseOrEffect, numberThat, throwIf } from '@polyfx/kernel'

// A schedule is no effect, so it has no way to fail later. Bad arguments throw at the call.

const notNegative = /* @__PURE__ */ numberThat('a number from 0 up', (n) => n >= 0)

/** Gives back `value`, or throws unless it is a number from 0 up. */
export function fromZeroUp(where: string, what: string, value: number): number {
  throwIf(notNegative(`Schedule.${where}`, what, value))
  return value
}

/** Gives back `f`, or throws unless it is a function. */
export function callable<T>(where: string, f: T): T {
  if (typeof f === 'function') return f
  throw expected(`Schedule.${where}`, 'a function', f)
}

/** Checks `predicate` now, and its answers later: a Promise or an effect would otherwise count as true for ever. */
export function condition<A>(where: string, predicate: (a: A) => boolean): (a: A) => boolean {
  callable(where, predicate)
  return (a) => {
    const answer: unknown = predicate(a)
    if (!isPromiseOrEffect(answer)) return Boolean(answer)
    throw new TypeError(`Schedule.${where}: the predicate must return a boolean, but returned ${describe(answer)}`)
  }
}

/** Gives back the delay that `modifyDelay`'s callback returned. A negative one is 0, as in `sleep`. */
export function modifiedDelay(ms: number): number {
  if (typeof ms === 'number' && !Number.isNaN(ms)) return Math.max(ms, 0)
  const message = `Schedule.modifyDelay: the callback must return milliseconds, but returned ${describe(ms)}`
  throw typeof ms === 'number' ? new RangeError(message) : new TypeError(message)
}
