import { left, right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import type { Either } from 'fp-ts/Either'
import type { Eff } from '../erased'
import type { World } from '../programs/form'
import { named } from '../show'

/** The words that keep equations short. They come through the scope, so a failure prints them by these names. */
export interface Tools {
  /** Two functions that forget nothing, so any slip in applying them shows. */
  readonly f: (x: unknown) => unknown
  readonly g: (x: unknown) => unknown
  readonly left: typeof left
  readonly right: typeof right
  readonly completed: typeof Outcome.completed
  readonly failed: typeof Outcome.failed
  readonly cancelled: Outcome<never>
  /** A thenable, which must be passed on like any other value. */
  readonly thenable: unknown
  /** Throws, as an expression. */
  readonly raise: (error: unknown) => never
  /** Applies `wrap` to `core`, `times` over. */
  readonly nest: (times: number, core: Eff, wrap: (fa: Eff) => Eff) => Eff
  /** The numbers from 0 up to, but not including, `length`. */
  readonly range: (length: number) => number[]
  /** Ties a recursive function. */
  readonly recur: <A>(start: A, body: (a: A, again: (a: A) => Eff) => Eff) => Eff
  /** Logs `entry` when it is run. */
  readonly note: (entry: unknown) => Eff<void>
  /** Runs the effects in order with `chain`, and gives the last result. */
  readonly steps: (first: Eff, ...rest: Eff[]) => Eff
  /** Runs the effects in order with `chain`, and gives every result. */
  readonly collect: (fas: Eff[]) => Eff<unknown[]>
  /** Gives the `name` of the error that `fa` fails with. */
  readonly errorName: (fa: Eff) => Eff
  /** Sleeps, then runs `fa`. */
  readonly after: (ms: number, fa: Eff) => Eff
  /** Enters `fa` after a masked sleep, so that a cancel in that sleep is pending as `fa` begins. */
  readonly afterMask: (fa: Eff) => Eff
  /** Waits for ever, and runs `finalizer` when it is cancelled. */
  readonly untilCancelled: (finalizer: Eff) => Eff<never>
  /** Forks `fa`, cancels it after `ms`, and gives its outcome. */
  readonly cancelAfter: (ms: number, fa: Eff) => Eff<Outcome<unknown>>
  /** Options whose signal is aborted after `ms`, for the reason `'aborted'`. */
  readonly abortAfter: (ms: number) => { readonly signal: AbortSignal }
  /** Calls `callback` with `result` from a timer, which nothing clears. */
  readonly callLater: <R extends Either<unknown, unknown>>(ms: number, callback: (result: R) => void, result: R) => void
}

const thenable = named('thenable', { then: (resolve: (value: unknown) => void) => resolve('unwrapped') })

/** The tools, for one world. Each uses only members of the classes whose laws call it. */
export function tools({ F, log, runtime }: World): Tools {
  const after: Tools['after'] = (ms, fa) => F.chain(F.sleep(ms), () => fa)
  const steps: Tools['steps'] = (first, ...rest) => rest.reduce((before, fa) => F.chain(before, () => fa), first)
  return {
    f: (x) => ({ f: x }),
    g: (x) => ({ g: x }),
    left,
    right,
    completed: Outcome.completed,
    failed: Outcome.failed,
    cancelled: Outcome.cancelled,
    thenable,
    raise: (error) => {
      throw error
    },
    nest: (times, core, wrap) => {
      let fa = core
      for (let i = 0; i < times; i++) fa = wrap(fa)
      return fa
    },
    range: (length) => Array.from({ length }, (_, index) => index),
    recur: (start, body) => {
      const again = (a: typeof start): Eff => body(a, again)
      return again(start)
    },
    note: (entry) => F.chain(F.of(entry), () => F.of(log(entry))),
    steps,
    collect: (fas) =>
      fas.reduce<Eff<unknown[]>>((before, fa) => F.chain(before, (xs) => F.map(fa, (x) => [...xs, x])), F.of([])),
    errorName: (fa) => F.handleErrorWith(fa, (error) => F.of((error as Error | undefined)?.name)),
    after,
    afterMask: (fa) => F.uncancellable((poll) => after(1, poll(fa))),
    untilCancelled: (finalizer) => F.onCancel(F.never, finalizer),
    cancelAfter: (ms, fa) => F.chain(F.fork(fa), (fiber) => F.chain(after(ms, fiber.cancel), () => fiber.outcome)),
    abortAfter: (ms) => {
      const controller = new AbortController()
      runtime.setTimer(ms, () => controller.abort('aborted'))
      return { signal: controller.signal }
    },
    callLater: (ms, callback, result) => void runtime.setTimer(ms, () => callback(result)),
  }
}
