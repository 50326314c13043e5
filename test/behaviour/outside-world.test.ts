import { AsyncLocalStorage } from 'node:async_hooks'
import { getEventListeners } from 'node:events'
import * as E from 'fp-ts/Either'
import { animationFrame, type Callback, CancelledError, type EffectContext, macrotask, microtask } from 'polyfx'
import { makeVirtualRuntime } from 'polyfx/testkit'
import { asyncScheduler, queueScheduler } from 'rxjs'
import { cancelled, completed, failed, gate, harness, nextTurn, raise } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'
import { useRealClock, useSteadyClock } from '../support/scheduler-clock'

const DAY = 86_400_000

onEachInterpreter('callbacks and promises', (make) => {
  const { F, log, note, run } = harness(make)

  it.each(['async', 'asyncF', 'cancellable', 'cancellableF'] as const)('count the first call in %s', async (name) => {
    const twice = (cb: Callback<number>) => (cb(E.right(1)), cb(E.left('e')), cb(E.right(2)))
    const now = (cb: Callback<number>) => (twice(cb), F.of(F.unit))
    const soon = (cb: Callback<number>) => (queueMicrotask(() => twice(cb)), F.of(F.unit))
    const thenThrow = (cb: Callback<number>) => (twice(cb), raise('after'))
    for (const register of [now, soon]) await run(F.chain(F[name](register), note))
    expect((await run(F.chain(F[name](thenThrow), note))).reported).toEqual(['after'])
    expect(log).toEqual([1, 1, 1])
  })

  it('lets the registration of asyncF be cancelled, and not that of cancellableF', async () => {
    expect(
      await run(
        F.asyncF(() => F.sleep(10)),
        { cancelAt: 1 },
      ),
    ).toMatchObject({ outcome: cancelled, elapsed: 1 })
    const program = F.cancellableF(() => F.as(F.sleep(10), note('stopped')))
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, elapsed: 10 })
    expect(log).toEqual(['stopped'])
  })

  it('does not take a callback that the cancel effect sets off for a failure', async () => {
    const program = F.cancellable((cb) => F.later(() => cb(E.left('aborted'))))
    expect((await run(program, { cancelAt: 1 })).outcome).toEqual(cancelled)
  })

  it("aborts effect's signal on a cancel, waits no longer, and handles a late rejection", async () => {
    let signal!: AbortSignal
    const pending = new Promise<never>(() => {})
    const then = jest.spyOn(pending, 'then')
    const result = await run(
      F.effect((context) => ((signal = context.signal), pending)),
      { cancelAt: 1 },
    )
    expect([result.outcome, signal.aborted]).toEqual([cancelled, true])
    const onRejected = then.mock.calls[0]![1]!
    expect(() => onRejected(new Error('late'))).not.toThrow()
    expect(result.reported).toEqual([])
  })

  it('gives an aborted signal when it is first read after the cancel, and aborts none on success', async () => {
    const contexts: EffectContext[] = []
    await run(
      F.effect((context) => new Promise(() => contexts.push(context))),
      { cancelAt: 1 },
    )
    await run(
      F.effect(async (context) => contexts.push(context)),
      { cancelAt: 1 },
    )
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([true, false])
  })

  it('makes no AbortController unless the signal is read', async () => {
    const made = jest.spyOn(globalThis, 'AbortController')
    await F.runPromise(
      F.timeoutTo(
        F.tupled(
          F.effect(async () => 1),
          F.effect(() => new Promise(() => {})),
        ),
        1,
        F.unit,
      ),
    )
    expect(made).not.toHaveBeenCalled()
    made.mockRestore()
  })
})

onEachInterpreter('executors', (make) => {
  const { F, log, note, run } = harness(make)

  it.each(Object.entries({ microtask, macrotask, animationFrame, asyncScheduler, queueScheduler }))(
    'keep the result on %s',
    async (_, executor) => {
      expect(await F.runOutcome(F.continueOn(F.of(1), executor))).toEqual(completed(1))
      expect(await F.runOutcome(F.continueOn(F.throwError('e'), executor))).toEqual(failed('e'))
    },
  )

  it('hold the rest back until their task runs', async () => {
    const tasks: Array<() => void> = []
    const done = F.runPromise(
      F.followedBy(F.continueOn(note('first'), { schedule: (t) => void tasks.push(t) }), note('rest')),
    )
    await nextTurn()
    expect(log).toEqual(['first'])
    tasks[0]!()
    await done
    expect(log).toEqual(['first', 'rest'])
  })

  it('have their task dropped on a cancel', async () => {
    const executor = { schedule: () => ({ unsubscribe: () => log.push('dropped') }) }
    expect((await run(F.continueOn(F.unit, executor), { cancelAt: 1 })).outcome).toEqual(cancelled)
    expect(log).toEqual(['dropped'])
  })
})

onEachInterpreter('with fake timers turned on after loading', (make, name) => {
  const { F, log, note, slowNote } = harness(make)
  beforeEach(() => jest.useFakeTimers())
  afterEach(() => jest.useRealTimers())

  it('a long pure chain still ends', async () => {
    useRealClock()
    const count = F.tailRecM(0, (n: number) => F.of(n < 500_000 ? E.left(n + 1) : E.right(n)))
    expect(await F.runPromise(count)).toBe(500_000)
  })

  it.each([1000, 30 * DAY])('a sleep of %i ms follows the fake clock', async (ms) => {
    const began = Date.now()
    const done = F.runPromise(F.followedBy(slowNote(ms, 'woke'), F.now))
    await jest.advanceTimersByTimeAsync(ms - 1)
    expect(log).toEqual([])
    await jest.advanceTimersByTimeAsync(1)
    expect(await done).toBe(began + ms)
  })

  it('every timer of a large fan-out is set before the clock moves', async () => {
    // Setting them takes many turns' worth of time.
    useSteadyClock(0.4)
    const done = F.runPromise(F.parTraverse(Array.from({ length: 2000 }), () => F.sleep(1000)))
    expect(jest.getTimerCount()).toBe(2000)
    jest.advanceTimersByTime(1000)
    expect(await done).toHaveLength(2000)
  })

  it('a copy that loads under them is still fair once they are off', async () => {
    let copy = F
    await jest.isolateModulesAsync(async () => {
      copy = (await import('../support/interpreters')).interpreters.find(([other]) => other === name)![1]()
    })
    jest.useRealTimers()
    expect(await copy.runPromise(copy.timeoutTo(copy.forever(copy.unit), 5, copy.of('fair')))).toBe('fair')
  })

  it('a sleep of Infinity never ends, and sets no timer', async () => {
    const stop = F.unsafeRunAsyncCancellable(F.timeout(slowNote(Infinity, 'woke'), Infinity), note)
    await jest.advanceTimersByTimeAsync(400 * DAY)
    expect([log, jest.getTimerCount()]).toEqual([[], 0])
    stop()
  })

  it('a finished or cancelled program leaves no timer', async () => {
    await F.runPromise(
      F.race(
        F.timeout(
          F.effect(async () => 1),
          DAY,
        ),
        F.sleep(30 * DAY),
      ),
    )
    expect(jest.getTimerCount()).toBe(0)
    const controller = new AbortController()
    const outcome = F.runOutcome(F.timeout(F.parTupled(F.sleep(DAY), F.sleep(30 * DAY)), 40 * DAY), controller)
    await jest.advanceTimersByTimeAsync(1)
    controller.abort()
    expect([await outcome, jest.getTimerCount()]).toEqual([cancelled, 0])
  })
})

onEachInterpreter('running', (make) => {
  const { F, log, note, slowNote, after, run } = harness(make)

  it('shares one listener among 1,000 runs on a signal, and leaves none', async () => {
    const { signal } = new AbortController()
    const { open, opened } = gate()
    const runs = Array.from({ length: 1000 }, () =>
      F.runPromise(
        F.effect(() => opened),
        { signal },
      ),
    )
    expect(getEventListeners(signal, 'abort')).toHaveLength(1)
    open()
    await Promise.all(runs)
    expect(getEventListeners(signal, 'abort')).toHaveLength(0)
  })

  it('listens again to a signal whose runs have all ended', async () => {
    const controller = new AbortController()
    const later = F.runPromise(F.effect(nextTurn), controller).then(() => {
      const outcome = F.runOutcome(F.never, controller)
      expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1)
      controller.abort()
      return outcome
    })
    expect(await later).toEqual(cancelled)
  })

  it.each([false, null])('takes %s for no signal, as from `wanted && signal`', async (signal) => {
    const answer = F.effect(async () => 1)
    expect(await F.runPromise(answer, { signal } as never)).toBe(1)
  })

  it('cancels every run on a signal', async () => {
    const controller = new AbortController()
    await F.runPromise(F.unit, controller)
    const runs = [1, 2, 3].map(() => F.runOutcome(F.never, controller))
    controller.abort()
    expect(await Promise.all(runs)).toEqual([cancelled, cancelled, cancelled])
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(0)
  })

  it.each([
    [undefined, []],
    ['silent', []],
    ['fail', [E.left(expect.any(CancelledError))]],
  ] as const)('tells the callback of a disposal as onCancel: %s says', async (onCancel, heard) => {
    const runtime = makeVirtualRuntime()
    const program = F.onCancel(F.never, slowNote(5, 'finalized'))
    const dispose = make(runtime).unsafeRunAsyncCancellable(program, (result) => log.push(result), { onCancel })
    dispose()
    dispose()
    await runtime.runUntilIdle()
    expect(log).toEqual(['finalized', ...heard])
  })

  it('does not wait in runAsync, and runs the effect that its callback returns', async () => {
    await run(F.tupled(F.runAsync(after(5, 1), note), note('went on'), F.sleep(10)))
    expect(log).toEqual(['went on', E.right(1)])
  })

  it('gives an effect from runAsyncCancellable that cancels and waits', async () => {
    const started = F.runAsyncCancellable(F.onCancel(F.never, slowNote(5, 'finalized')), note)
    await run(F.chain(started, (cancel) => F.tupled(cancel, note('returned'), cancel)))
    expect(log).toEqual(['finalized', 'returned'])
  })

  it('reports a throw or a failure in a callback', async () => {
    const runtime = makeVirtualRuntime()
    const G = make(runtime)
    G.unsafeRunAsync(G.unit, () => raise('thrown'))
    await G.runPromise(G.runAsync(G.unit, () => G.throwError('failed')))
    expect(runtime.reported).toEqual(['thrown', 'failed'])
  })

  it('reports to the console by default, also when a reporter throws', async () => {
    const printed = jest.spyOn(console, 'error').mockImplementation(() => {})
    await F.runPromise(F.reportError('plain'))
    await make({ reportError: () => raise('from the reporter') }).runPromise(F.reportError('first'))
    expect(printed.mock.calls.flat()).toEqual(['plain', 'first', 'from the reporter'])
    printed.mockRestore()
  })

  it('takes clocks and random numbers from the runtime that runs it', async () => {
    const G = make({ now: () => 1, monotonic: () => 2, random: () => 0.5 })
    expect(await G.runPromise(F.tupled(F.now, F.monotonic, F.random))).toEqual([1, 2, 0.5])
  })
})

onEachInterpreter('the AsyncLocalStorage context', (make) => {
  const { F, log } = harness(make)
  const storage = new AsyncLocalStorage<string>()
  const look = F.later(() => void log.push(storage.getStore()))
  afterAll(() => storage.disable())

  it.each(['mine', undefined])('stays %s through every kind of step, whoever wakes the run', async (store) => {
    const registered = gate<Callback<void>>()
    const manySteps = F.traverse(Array.from({ length: 10_000 }), () => F.unit)
    const steps = [
      F.async(registered.open),
      F.sleep(1),
      F.cede,
      F.effect(async () => 0),
      manySteps,
      F.race(look, F.never),
    ]
    const start = () => F.runPromise(F.traverse(steps, (step) => F.followedBy(step, look)))
    const done = store ? storage.run(store, start) : start()
    const wake = await registered.opened
    await storage.run('other', () =>
      F.runPromise(
        F.tupled(
          F.later(() => wake(E.right(undefined))),
          F.fork(F.forever(F.never)),
        ),
      ),
    )
    await done
    expect(log).toEqual(Array(7).fill(store))
  })

  it('is seen by finalizers and abort listeners when another run cancels', async () => {
    const controller = new AbortController()
    const waiting = F.effect(({ signal }) => new Promise(() => (signal.onabort = () => log.push(storage.getStore()))))
    const outcome = storage.run('mine', () => F.runOutcome(F.onCancel(waiting, look), controller))
    await storage.run('other', () =>
      F.runPromise(
        F.followedBy(
          F.later(() => controller.abort()),
          look,
        ),
      ),
    )
    await outcome
    expect(log).toEqual(['mine', 'other', 'mine'])
  })

  it('is kept on a runtime with its own task queue', async () => {
    const runtime = makeVirtualRuntime({ ordering: 'stepwise' })
    for (const name of 'ab') void storage.run(name, () => make(runtime).runPromise(F.followedBy(F.sleep(1), look)))
    await runtime.runUntilIdle()
    expect(log).toEqual(['a', 'b'])
  })
})
