import { type Concurrent, fn, type Kind } from 'polyfx'
import { leakyParallelMap, type ParallelMap, parallelMap } from './parallel-map'

/** Runs three jobs through each map, to the end and then with a cancel after the first job. */
export function demo<F>(F: Concurrent<F>, print: (line: string) => Kind<F, void>): Kind<F, void> {
  const job = (ms: number) =>
    F.onCancel(
      F.fx(function* ($) {
        yield* $(F.sleep(ms))
        yield* $(print(`  the ${ms} ms job finished`))
        return ms
      }),
      print(`  the ${ms} ms job was cancelled`),
    )
  const jobs = (map: ParallelMap) => map(F, [300, 50, 200], job)

  const cancelled = fn(F, function* cancelled($, title: string, map: ParallelMap) {
    yield* $(print(`${title}, cancelled after 100 ms:`))
    const fiber = yield* $(F.fork(jobs(map)))
    yield* $(F.sleep(100))
    yield* $(fiber.cancel)
    yield* $(print('  cancel has returned'))
    // Long enough to see what was left running.
    yield* $(F.sleep(300))
  })

  return F.fx(function* ($) {
    yield* $(print('Left alone:'))
    const results = yield* $(jobs(parallelMap))
    yield* $(print(`  the results keep their order: ${results.join(', ')}`))
    yield* $(cancelled('Without bracket', leakyParallelMap))
    yield* $(cancelled('With bracket', parallelMap))
  })
}
