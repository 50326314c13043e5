import { type Concurrent, Outcome } from 'polyfx'
import { cancelEverywhere, CancelSafetyError, runVirtual, simulate } from 'polyfx/testkit'
import { onEachInterpreter } from '../../test/support/interpreters'
import { demo } from './demo'
import { leakyParallelMap, type ParallelMap, parallelMap } from './parallel-map'

/** Jobs that take `ms` and count themselves while they run. One of 0 ms throws before it has an effect. */
function jobs<F>(F: Concurrent<F>) {
  let running = 0
  const job = (ms: number) => {
    if (ms === 0) throw 'bad job'
    return F.bracket(
      F.later(() => running++),
      () => F.as(F.sleep(ms), ms),
      () => F.later(() => running--),
    )
  }
  return { job, running: () => running }
}

onEachInterpreter('parallelMap', (make) => {
  it.each([leakyParallelMap, parallelMap])('overlaps the work and keeps its order (%#)', async (map) => {
    const run = await simulate(make, (F) => F.tupled(map(F, [30, 10, 20], jobs(F).job), map(F, [], F.of)))
    expect(run).toMatchObject({ outcome: Outcome.completed([[30, 10, 20], []]), elapsed: 30 })
  })

  it('leaves work running after a failure only without bracket', async () => {
    const left = (map: ParallelMap) =>
      runVirtual(make, (F) => {
        const { job, running } = jobs(F)
        return F.handleError(map(F, [10, 0, 50], job), (error) => [error, running()])
      })
    expect([await left(leakyParallelMap), await left(parallelMap)]).toEqual([
      ['bad job', 1],
      ['bad job', 0],
    ])
  })

  it('is safe to cancel at every step only with bracket', async () => {
    const check = (map: ParallelMap) =>
      cancelEverywhere(make, (F) => {
        const { job, running } = jobs(F)
        return { program: map(F, [30, 10, 20], job), invariant: () => running() === 0 }
      })
    expect(await check(parallelMap)).toBeGreaterThan(10)
    await expect(check(leakyParallelMap)).rejects.toBeInstanceOf(CancelSafetyError)
  })

  it('shows in its demo what a cancel does to each', async () => {
    const lines: string[] = []
    await runVirtual(make, (F) => demo(F, (line) => F.later(() => void lines.push(line.trim()))))
    expect(lines.slice(4)).toEqual([
      'the results keep their order: 300, 50, 200',
      'Without bracket, cancelled after 100 ms:',
      'the 50 ms job finished',
      'cancel has returned',
      'the 200 ms job finished',
      'the 300 ms job finished',
      'With bracket, cancelled after 100 ms:',
      'the 50 ms job finished',
      'the 300 ms job was cancelled',
      'the 200 ms job was cancelled',
      'cancel has returned',
    ])
  })
})
