import { deepStrictEqual as same } from 'node:assert'
import { beside, into, verified } from '../../../test/support/verified'

for (const [other, delay] of [
  ['is there already', 0],
  ['comes as the run is being cancelled', 5],
] as const) {
  verified(`memoize has one run at a time and one result, when another caller ${other}`, 1, (F, { faulty }) => {
    let begun = 0
    let running = 0
    const results: unknown[] = []
    const seen: unknown[] = []
    const work = faulty(F.sleep(5), { name: 'work', faults: ['fail', 'lateStart'] })
    const cleanUp = faulty(F.cede, { name: 'clean-up', faults: ['lateStart'] })
    const load = F.bracketCase(
      F.later(() => (same([running++, results], [0, []]), ++begun)),
      (run) => F.as(work, run),
      (_, end) =>
        F.map(cleanUp, () => {
          running--
          if (end._tag !== 'Cancelled') results.push(end._tag === 'Failed' ? end.error : end.value)
        }),
    )
    return F.map(F.memoize(load), (memo) => {
      const get = into(
        F,
        seen,
        F.handleError(memo, (error) => error),
      )
      return {
        program: beside(F, F.timeoutTo(get, 5, F.unit), F.followedBy(F.sleep(delay), get)),
        invariant: () => F.map(get, () => same([running, [...new Set(seen)]], [0, results])),
      }
    })
  })
}
