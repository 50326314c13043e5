import * as Effect from 'effect/Effect'
import * as Queue from 'effect/Queue'
import * as Ref from 'effect/Ref'
import * as Schedule from 'effect/Schedule'
import * as Semaphore from 'effect/Semaphore'

const program = Effect.gen(function* () {
  const queue = yield* Queue.bounded(4)
  const semaphore = yield* Semaphore.make(1)
  const total = yield* Ref.make(0)
  const factor = yield* Effect.acquireRelease(Effect.succeed(2), () => Effect.void)
  const send = (n) =>
    Effect.retry(Effect.timeout(semaphore.withPermit(Queue.offer(queue, n * factor)), 1000), Schedule.recurs(2))
  yield* Effect.forEach([1, 2, 3], send, { concurrency: 2 })
  for (let i = 0; i < 3; i++) {
    const n = yield* Queue.take(queue)
    yield* Ref.update(total, (sum) => sum + n)
  }
  return yield* Ref.get(total)
})

Effect.runPromise(Effect.scoped(program)).then(console.log)
