import { IO } from 'polyfx/io'
import { Queue, Ref, Resource, retry, Schedule, Semaphore } from 'polyfx/std'

const program = IO.fx(function* ($) {
  const queue = yield* $(Queue.bounded(IO, 4))
  const semaphore = yield* $(Semaphore.make(IO, 1))
  const total = yield* $(Ref.make(IO, 0))
  const factor = yield* Resource.make(IO, IO.of(2), () => IO.unit).hold($)
  const send = (n) => retry(IO, IO.timeout(semaphore.withPermit(queue.offer(n * factor)), 1000), Schedule.recurs(2))
  yield* $(IO.parTraverse([1, 2, 3], send, { concurrency: 2 }))
  for (let i = 0; i < 3; i++) {
    const n = yield* $(queue.take)
    yield* $(total.update((sum) => sum + n))
  }
  return yield* $(total.get)
})

IO.runPromise(program).then(console.log)
