import { Effect, Ref, Semaphore } from 'effect'
import { ones, sum, TIMEOUT_MS } from '../shared'
import { CALLERS, calls, handle, PERMITS, type Shape } from './workloads'

type Count = Effect.Effect<number, unknown>

const run = Effect.runPromise

/** Runs `next` until it gives `n`. */
export function count(n: number, next: (i: number) => Count): Count {
  const loop = (i: number): Count => (i === n ? Effect.succeed(i) : Effect.flatMap(next(i), loop))
  return loop(0)
}

/** Waits for a promise that has its value already. */
export const resolved = (value: number): Count => Effect.promise(() => Promise.resolve(value))

const inner = (i: number): Count =>
  Effect.gen(function* () {
    return yield* Effect.succeed(i + 1)
  })

const outer = (i: number): Count =>
  Effect.gen(function* () {
    return yield* inner(i)
  })

const holding = (i: number): Count =>
  Effect.scoped(
    Effect.gen(function* () {
      return 1 + (yield* Effect.acquireRelease(Effect.succeed(i), () => Effect.void))
    }),
  )

const call = Effect.fnUntraced(function* (i: number) {
  return (yield* Effect.succeed(i)) + (yield* Effect.succeed(1))
})

const query = (value: number): Count =>
  Effect.gen(function* () {
    return yield* resolved(value)
  })

const request = (): Count =>
  Effect.timeout(
    Effect.scoped(
      Effect.gen(function* () {
        const connection = yield* Effect.acquireRelease(Effect.succeed(0), () => Effect.void)
        const [a, b] = yield* Effect.all([query(connection), query(1)], { concurrency: 'unbounded' })
        return a + b
      }),
    ),
    TIMEOUT_MS,
  )

function flaky(i: number): Count {
  let tries = 0
  return Effect.suspend(() => (++tries < 3 ? Effect.fail('failed') : Effect.succeed(i + 1)))
}

// `Effect.fn` is the form that gives frames.
const third = Effect.fn(function* () {
  yield* resolved(0)
  return yield* Effect.fail(new Error('failed'))
})
const second = Effect.fn(function* () {
  return yield* third()
})
const first = Effect.fn(function* () {
  return yield* second()
})
const errors = (print: boolean) => (n: number) =>
  run(count(n, (i) => Effect.catch(first(), (error) => Effect.succeed(i + handle(error, print)))))

/** The shapes in Effect 4. */
export const shapes: Record<Shape, (n: number) => Promise<number>> = {
  blocks: (n) => run(count(n, outer)),
  blockBracket: (n) => run(count(n, holding)),
  call: (n) => run(count(n, call)),
  traverse: (n) =>
    run(
      Effect.map(
        Effect.forEach(ones(n), (one) => Effect.sync(() => one)),
        sum,
      ),
    ),
  shortRun: (n) => calls(n, 1, () => run(Effect.sync(() => 1))),
  request: (n) => calls(n, CALLERS, () => run(request())),
  laterLoop: (n) =>
    run(
      Effect.gen(function* () {
        let i = 0
        while (i < n) i = yield* Effect.sync(() => i + 1)
        return i
      }),
    ),
  semaphore: (n) =>
    run(
      Effect.flatMap(Semaphore.make(PERMITS), (semaphore) => {
        const caller = (): Count => count(n / CALLERS, (i) => semaphore.withPermit(resolved(i + 1)))
        return Effect.map(Effect.forEach(ones(CALLERS), caller, { concurrency: 'unbounded' }), sum)
      }),
    ),
  ref: (n) => run(Effect.flatMap(Ref.make(0), (ref) => count(n, () => Ref.modify(ref, (i) => [i + 1, i + 1])))),
  retry: (n) => run(count(n, (i) => Effect.retry(flaky(i), { times: 2 }))),
  errorCaught: errors(false),
  errorPrinted: errors(true),
}
