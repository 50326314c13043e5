import type { Async } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { fn } from '@polyfx/monad'
import { Ref, retry, Schedule, Semaphore } from '@polyfx/std'
import { ones, sum, TIMEOUT_MS } from '../shared'
import { CALLERS, calls, handle, PERMITS, type Shape } from './workloads'

interface Counting<F> {
  /** Runs `next` until it gives `n`. */
  readonly count: (n: number, next: (i: number) => Kind<F, number>) => Kind<F, number>
  /** Waits for a promise that has its value already. */
  readonly resolved: (value: number) => Kind<F, number>
}

/** What most workloads are made of. */
export const counting = <F>(F: Async<F>): Counting<F> => ({
  count: (n, next) => {
    const loop = (i: number): Kind<F, number> => (i === n ? F.of(i) : F.chain(next(i), loop))
    return loop(0)
  },
  resolved: (value) => F.effect(() => Promise.resolve(value)),
})

/** The shapes, written once for any interpreter. */
export function shapesFor<F>(F: ConcurrentEffect<F>): Record<Shape, (n: number) => Promise<number>> {
  type Count = Kind<F, number>
  const { count, resolved } = counting(F)
  const run = (fa: Count): Promise<number> => F.runPromise(fa)

  const inner = (i: number): Count =>
    F.fx(function* ($) {
      return yield* $(F.of(i + 1))
    })
  const outer = (i: number): Count =>
    F.fx(function* ($) {
      return yield* $(inner(i))
    })
  const holding = (i: number): Count =>
    F.fx(function* ($) {
      return 1 + (yield* $.bracket(F.of(i), () => F.unit))
    })
  const call = fn(F, function* call($, i: number) {
    return (yield* $(F.of(i))) + (yield* $(F.of(1)))
  })
  const query = (value: number): Count =>
    F.fx(function* ($) {
      return yield* $(resolved(value))
    })
  const request = (): Count =>
    F.timeout(
      F.fx(function* ($) {
        const connection = yield* $.bracket(F.of(0), () => F.unit)
        const [a, b] = yield* $(F.parTupled(query(connection), query(1)))
        return a + b
      }),
      TIMEOUT_MS,
    )
  const twice = Schedule.recurs(2)
  const flaky = (i: number): Count => {
    let tries = 0
    return F.defer(() => (++tries < 3 ? F.throwError('failed') : F.of(i + 1)))
  }

  const third = fn(F, function* third($) {
    yield* $(resolved(0))
    throw new Error('failed')
  })
  const second = fn(F, function* second($) {
    return yield* $(third())
  })
  const first = fn(F, function* first($) {
    return yield* $(second())
  })
  const errors = (print: boolean) => (n: number) =>
    run(count(n, (i) => F.handleError(first(), (error) => i + handle(error, print))))

  return {
    blocks: (n) => run(count(n, outer)),
    blockBracket: (n) => run(count(n, holding)),
    call: (n) => run(count(n, call)),
    traverse: (n) =>
      run(
        F.map(
          F.traverse(ones(n), (one) => F.later(() => one)),
          sum,
        ),
      ),
    shortRun: (n) => calls(n, 1, () => run(F.later(() => 1))),
    request: (n) => calls(n, CALLERS, () => run(request())),
    laterLoop: (n) =>
      run(
        F.fx(function* ($) {
          let i = 0
          while (i < n) i = yield* $(F.later(() => i + 1))
          return i
        }),
      ),
    semaphore: (n) =>
      run(
        F.chain(Semaphore.make(F, PERMITS), ({ withPermit }) => {
          const caller = (): Count => count(n / CALLERS, (i) => withPermit(resolved(i + 1)))
          return F.map(F.parTraverse(ones(CALLERS), caller), sum)
        }),
      ),
    ref: (n) => run(F.chain(Ref.make(F, 0), (ref) => count(n, () => ref.modify((i) => [i + 1, i + 1])))),
    retry: (n) => run(count(n, (i) => retry(F, flaky(i), twice))),
    errorCaught: errors(false),
    errorPrinted: errors(true),
  }
}
