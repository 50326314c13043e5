import { makeRuntime, type Outcome, type Run, type Runtime, type Task } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'
import { checkLaws, concurrentLaws, effectLaws, type Law } from 'polyfx/laws'
import { Local } from 'polyfx/std'
import { makeContK } from '../../../examples/interpreter/cont-k'

const ofContext = (laws: Law[]) => laws.filter(({ name }) => /context|within$|provide$/.test(name))

test('the laws of context begin at Effect, as a Concurrent may keep fibers of its own', () => {
  expect(ofContext(concurrentLaws({ make: makeIO }))).toEqual([])
  expect(ofContext(effectLaws({ make: makeIO }))).toHaveLength(6)
})

test('they catch an instance on which entering a context can be seen', async () => {
  const slowWait: typeof IO.wait = (register) => IO.followedBy(IO.sleep(1), IO.wait(register))
  const report = await checkLaws(ofContext(effectLaws({ make: (runtime) => ({ ...makeIO(runtime), wait: slowWait }) })))
  expect(report.failures).toHaveLength(6)
})

/** A `Run` that is not polyfx's, and so keeps no context. It has what a run that is never cancelled needs. */
function ownRun<F>(runtime: Runtime): Run<F> {
  const run: Run<F> = {
    runtime,
    shouldYield: runtime.shouldYield,
    schedule: (task) => runtime.schedule(() => task.step()),
    spawn: () => ({ cancel: () => undefined }),
    onEnd: () => () => undefined,
    startWait: (register, task) => {
      let waiting: Task | undefined = undefined
      const wait = { outcome: undefined as Outcome<never> | undefined, cancel: () => undefined }
      const resume = (outcome: Outcome<unknown>) => {
        if (wait.outcome) return
        wait.outcome = outcome as Outcome<never>
        if (waiting) run.schedule(waiting)
      }
      register({ resume }, run)
      waiting = task
      return wait
    },
  }
  return run
}

test('an interpreter with runs of its own has no context, and does not fail them', async () => {
  const make = (runtime: Runtime) => {
    const F = makeContK(runtime)
    const unsafeRunAsync: typeof F.unsafeRunAsync = (fa, callback) =>
      F.unsafeFiber(F.map(F.attempt(fa), callback), ownRun(runtime), { resume: () => undefined }).step()
    return { ...F, unsafeRunAsync, runOutcome: undefined }
  }
  const F = make(makeRuntime())
  const provided = await new Promise((resolve) => F.unsafeRunAsync(Local.make(0).provide(F, 1, F.unit), resolve))
  expect(provided).toMatchObject({ left: { message: expect.stringContaining("does not run on polyfx's fibers") } })
  expect((await checkLaws(ofContext(effectLaws({ make })), { runs: 5 })).failures.join('\n')).toBe('')
})
