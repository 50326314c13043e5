import { left } from 'fp-ts/Either'
import { Resource, runInScope, Scope } from 'polyfx/std'
import { gate, nextTurn } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from '../coordination/support'

onEachInterpreter('A Scope that drains', (make) => {
  const { F, run, errorOf, into, anyOrder, everywhere } = kit(make)
  const serve = (drainMs: number, jobs: number[]) =>
    F.fx(function* ($) {
      const forking = (scope: Scope<'F'>) => F.traverse(jobs, (ms) => scope.fork(F.onCancel(F.sleep(ms), F.sleep(1))))
      const fibers = yield* $(Scope.make(F, { drainMs }).use(forking))
      return [yield* $(F.traverse(fibers, (fiber) => F.map(fiber.outcome, ({ _tag }) => _tag))), yield* $(F.monotonic)]
    })

  test.each([100, Infinity])('closes as soon as its fibers have ended, within %d ms', async (drainMs) => {
    expect(await run(serve(drainMs, [10, 30]))).toEqual([['Completed', 'Completed'], 30])
  })

  test('cancels the rest at the deadline, and waits for their finalizers', () =>
    anyOrder(F.map(serve(20, [10, 30]), (result) => expect(result).toEqual([['Completed', 'Cancelled'], 21]))))

  test('takes no new fiber meanwhile', async () => {
    const late = Scope.make(F, { drainMs: 50 }).use(({ fork }) =>
      fork(F.chain(F.sleep(5), () => errorOf(fork(F.unit)))),
    )
    expect(await run(F.chain(late, (fiber) => fiber.join))).toEqual(named('ScopeClosedError', /closed/))
  })

  test('finishes all that it accepted, wherever the cancel comes', () =>
    everywhere(
      F.later(() => {
        const [accepted, finished]: [unknown[], unknown[]] = [[], []]
        return {
          program: Scope.make(F, { drainMs: 50 }).use(({ fork }) =>
            F.traverse(range(3), () => F.tupled(into(accepted, fork(into(finished, F.sleep(10)))), F.sleep(1))),
          ),
          invariant: () => finished.length === accepted.length,
        }
      }),
    ))
})

onEachInterpreter('runInScope', (make) => {
  const reported: unknown[] = []
  const F = make({ reportError: (error) => reported.push(error) })
  const open = () => Resource.open(F, Scope.make(F))
  afterEach(() => expect(reported.splice(0)).toEqual([]))

  test('gives the success or the failure, and is refused by a closed scope', async () => {
    const { value: scope, close } = await open()
    expect(await runInScope(F, scope, F.of(1))).toBe(1)
    await expect(runInScope(F, scope, F.throwError('no'))).rejects.toBe('no')
    await expect(runInScope(F, scope, 1 as never)).rejects.toThrow('runInScope: expected an effect')
    await expect(runInScope(F, Scope.make(F) as never, F.unit)).rejects.toThrow('runInScope: expected a Scope')
    await close()
    await expect(runInScope(F, scope, F.unit)).rejects.toEqual(named('ScopeClosedError', /closed/))
  })

  test('is cancelled by the scope, and a dropped Promise is then no unhandled rejection', async () => {
    const { value: scope, close } = await open()
    let cleaned = 0
    const program = F.onCancel(
      F.never,
      F.later(() => cleaned++),
    )
    void runInScope(F, scope, program)
    const kept = runInScope(F, scope, program)
    await close()
    await nextTurn()
    expect(cleaned).toBe(2)
    await expect(kept).rejects.toEqual(named('CancelledError', /scope was closed/))
  })

  test('hears its signal at once, before whatever else the same event sets off', async () => {
    const { value: scope, close } = await open()
    const [controller, waiting] = [new AbortController(), gate<() => void>()]
    const program = F.async((callback) => waiting.open(() => callback(left('premature close'))))
    const result = runInScope(F, scope, program, { signal: controller.signal })
    const fail = await waiting.opened
    controller.abort('gone')
    fail()
    await expect(result).rejects.toBe('gone')
    await close()
  })

  test('is cancelled by its signal, but keeps a result that comes anyway', async () => {
    const { value: scope, close } = await open()
    const [controller, work] = [new AbortController(), gate<string>()]
    const { signal } = controller
    const stopped = runInScope(F, scope, F.never, { signal })
    const masked = runInScope(
      F,
      scope,
      F.uncancellable(() => F.effect(() => work.opened)),
      { signal },
    )
    controller.abort('gone')
    await expect(stopped).rejects.toBe('gone')
    await expect(runInScope(F, scope, F.throwError('ran'), { signal })).rejects.toBe('gone')
    work.open('done')
    expect(await masked).toBe('done')
    await close()
  })
})
