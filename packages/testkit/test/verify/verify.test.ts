import { readFile } from 'node:fs/promises'
import { IO, makeIO } from 'polyfx/io'
import { Deferred, Resource } from 'polyfx/std'
import { cancelEverywhere, type Setup, verify, VerifyError, type VerifyProgress } from 'polyfx/testkit'
import { type Fx, harness, nextTurn } from '../../../../test/support/harness'
import { type AnyF, interpreters, onEachInterpreter } from '../../../../test/support/interpreters'

const failureOf = (verifying: Promise<unknown>) =>
  verifying.then(
    () => Promise.reject(new Error('It passed')),
    (error: VerifyError) => error,
  )
const linesOf = ({ story }: VerifyError) => story.replace(/ +\S+\.ts:\d+/g, '').split('\n')
const anyway = <A>(program: Fx<A>) => ({ program, invariant: () => true })

onEachInterpreter('verify', (make) => {
  const { F } = harness(make)

  it('leaves a failure of the program to the invariant, which may give an effect or a Promise of one', async () => {
    const program = F.throwError('down')
    await verify(make, () => ({ program, invariant: ({ _tag }) => F.of(_tag === 'Failed') }))
    for (const invariant of [() => F.of(false), async () => false, async () => F.of(false), () => F.throwError(1)]) {
      expect((await failureOf(verify(make, () => ({ program, invariant })))).replay).toBe('plain')
    }
  })

  it('fails a deadlock, an endless run and a report, whatever the invariant says', async () => {
    const stuck = F.fx(function* ($) {
      yield* $(F.chain(Deferred.make(F), (never) => never.get))
    })
    const deadlock = await failureOf(verify(make, () => anyway(stuck)))
    expect(deadlock.message).toMatch(/deadlocks[^]*still waits on Deferred\.get +\S*verify\.test\.ts:\d+/)
    for (const endless of [F.forever(F.sleep(1)), F.fork(F.forever(F.cede))]) {
      await expect(verify(make, () => anyway<unknown>(endless), { maxSteps: 5000 })).rejects.toThrow('never ends')
    }
    const report = await failureOf(verify(make, () => anyway(F.fork(F.throwError('lost')))))
    expect([report.message, report.cause]).toEqual([expect.stringContaining('reports an error'), 'lost'])
  })

  it('lets a forked fiber go on sleeping, and a timeout end a busy loop', async () => {
    await verify(make, () => anyway(F.fork(F.forever(F.sleep(1)))), { depth: 1 })
    const busy = F.attempt(F.timeout(F.forever(F.unit), 1))
    expect(await verify(make, () => anyway(busy), { depth: 0, maxSteps: 30_000 })).toEqual({ runs: 1, depth: 0 })
  })

  it('tells the lines of a race outside any block', async () => {
    const error = await failureOf(
      verify(
        make,
        (F) => {
          let count = 0
          const read = F.later(() => count)
          const write = (seen: number) => F.later(() => (count = seen + 1))
          const increment = F.chain(read, write)
          return { program: F.parTupled(increment, increment), invariant: () => count === 2 }
        },
        { cancel: false },
      ),
    )
    expect(linesOf(error)).toEqual([
      '     fiber 2  const read = F.later(() => count)',
      '     fiber 2  const increment = F.chain(read, write)',
      '  >  fiber 2  is paused here, and fiber 3 goes first',
      '     fiber 3  const read = F.later(() => count)',
      '     fiber 3  const increment = F.chain(read, write)',
      '     fiber 3  const write = (seen: number) => F.later(() => (count = seen + 1))',
      '     fiber 2  const write = (seen: number) => F.later(() => (count = seen + 1))',
      '              the program gives [1, 1]',
    ])
    // Jest would take the rest of the message for a stack.
    expect(error.message).not.toMatch(/\n +at /)
    expect(error.stack?.slice(error.message.length).match(/verify\.test\.ts/g)).toHaveLength(2)
  })

  it('says on which side of its line a cancel came, and what it prevented', async () => {
    const error = await failureOf(
      verify(make, (F) => {
        let files = 0
        const open = F.later(() => files++)
        const program = F.fx(function* ($) {
          yield* $(open)
          yield* $.guarantee(F.later(() => files--))
        })
        return { program, invariant: () => files === 0 }
      }),
    )
    expect(linesOf(error)).toEqual([
      '     fiber 1  yield* $(open)',
      '  >  fiber 1  the program is cancelled after this line',
      '     fiber 1  never gets to: yield* $.guarantee(F.later(() => files--))',
      '              the program has stopped',
    ])
  })

  it("tells the set-up's fibers from the program's, and whose timers were due together", async () => {
    const error = await failureOf(
      verify(make, (F) => {
        let first: string | undefined
        const wake = (name: string) => F.map(F.sleep(5), () => (first ??= name))
        return F.map(F.fork(wake('other')), (other) => ({
          program: F.asUnit(F.followedBy(wake('program'), other.join)),
          invariant: () => first !== 'program',
        }))
      }),
    )
    expect(error.story).toContain('fiber 2 of the set-up  is due to wake, but so is fiber 1, which goes first')
  })

  it.each([
    ['Math.random in its steps', () => anyway(Math.random() < 0.5 ? F.unit : F.cede)],
    ['Math.random in its result', () => anyway(F.later(Math.random))],
    [
      'Math.random in a delay after a cancel',
      () => anyway(F.onCancel(F.sleep(1), F.followedBy(F.sleep(Math.random()), F.cede))),
    ],
    ['a real timer', () => anyway(F.effect(() => new Promise((resolve) => setTimeout(resolve, 50))))],
    [
      'a real timer under a timeout',
      () =>
        anyway(
          F.timeout(
            F.effect(() => new Promise((resolve) => setTimeout(resolve, 50))),
            100,
          ),
        ),
    ],
  ])('refuses a set-up with %s', async (_, setup) => {
    const error = await failureOf(verify<AnyF, unknown>(make, setup))
    expect(error.message).toContain('the set-up is not deterministic')
    expect(error).not.toBeInstanceOf(VerifyError)
  })

  it('takes F.random, Promises, setImmediate and a failing background fiber for deterministic', async () => {
    const waits = F.effect(async () => (await 1, await new Promise(setImmediate)))
    const program = Resource.background(F, F.throwError('x')).use((fiber) =>
      F.tupled(F.chain(F.random, F.sleep), waits, fiber.outcome),
    )
    const tags = new Set<string>()
    await verify(make, () => ({ program, invariant: ({ _tag }) => tags.add(_tag) }), { depth: 1, cancel: false })
    expect([...tags]).toEqual(['Completed'])
  })
})

describe('verify', () => {
  const make = interpreters[0]![1]
  const F = make()
  const twoLanes = () => anyway(F.parTupled(F.followedBy(F.cede, F.cede), F.followedBy(F.cede, F.cede)))

  it('says how deep it went, and rejects if maxRuns ends it too soon', async () => {
    const [one, two] = [await verify(make, twoLanes, { depth: 1 }), await verify(make, twoLanes, { depth: 2 })]
    expect(await verify(make, twoLanes, { depth: 2, maxRuns: two.runs })).toEqual(two)
    expect(await verify(make, twoLanes, { maxRuns: two.runs - 1 })).toEqual({ runs: two.runs - 1, depth: 1 })
    expect(await verify(make, twoLanes, { maxRuns: one.runs })).toEqual(one)
    await expect(verify(make, twoLanes, { depth: 2, maxRuns: two.runs - 1 })).rejects.toThrow(
      `depth 2 takes ${two.runs} runs, and maxRuns is ${two.runs - 1}`,
    )
    await expect(verify(make, twoLanes, { maxRuns: one.runs - 1 })).rejects.toThrow(/depth 1 takes .* maxRuns/)
    expect(await verify(make, () => anyway(F.of(1)))).toEqual({ runs: 1, depth: Infinity })
    expect(await verify(make, () => anyway(F.of(1)), { depth: 5 })).toEqual({ runs: 1, depth: 5 })
  })

  it('reports its progress, lets the event loop turn, and stops at a signal', async () => {
    const seen: VerifyProgress[] = []
    const { runs } = await verify(make, twoLanes, { depth: 2, onProgress: (progress) => seen.push(progress) })
    expect(seen.map(({ depth }) => depth)).toEqual([0, 1, 2])
    expect(seen.at(-1)).toEqual({ runs, depth: 2, total: runs })

    const controller = new AbortController()
    const endless = verify(make, twoLanes, { depth: Infinity, signal: controller.signal })
    setImmediate(() => controller.abort('enough'))
    await expect(endless).rejects.toBe('enough')
  })

  it('replays one run, passes it once it is mended, and refuses one that does not fit', async () => {
    const setup = (holds: boolean) => () => ({
      program: F.sleep(1),
      invariant: ({ _tag }: { _tag: string }) => holds || _tag === 'Completed',
    })
    const { replay, message } = await failureOf(verify(make, setup(false)))
    await expect(verify(make, setup(false), { replay, depth: 3 })).rejects.toMatchObject({ replay, message })
    expect(await verify(make, setup(true), { replay })).toEqual({ runs: 1, depth: 1 })
    for (const options of [{ replay: 'step99:cancel' }, { replay: 'step1:other5' }, { replay, cancel: false }]) {
      await expect(verify(make, setup(true), options)).rejects.toThrow('the replay does not fit')
    }
  })

  it('refuses state that the runs share, and real I/O', async () => {
    let charges = 0
    const shared = () => ({ program: F.later(() => void charges++), invariant: () => charges <= 1 })
    await expect(verify(make, shared)).rejects.toThrow('Make all state inside the set-up')
    await expect(verify(make, () => anyway(F.effect(() => readFile(__filename))))).rejects.toThrow('It starts real I/O')
  })

  it('refuses a wait that only real time ends, though a timeout would hide it, and takes one that never ends', async () => {
    const timed = (start: () => Promise<unknown>) => () => anyway(F.timeoutTo(F.effect(start), 1000, F.unit))
    const turns = async () => {
      for (let left = 3; left > 0; left--) await nextTurn()
    }
    await expect(verify(make, timed(turns))).rejects.toThrow('It waits for a real timer or I/O')
    expect(
      (
        await verify(
          make,
          timed(() => new Promise(() => {})),
          { depth: 1 },
        )
      ).depth,
    ).toBe(1)
    jest.useFakeTimers()
    const faked = await failureOf(
      verify(
        make,
        timed(() => new Promise((resolve) => setTimeout(resolve, 5))),
      ),
    ).finally(jest.useRealTimers)
    expect(faked.message).toContain('It starts a real timer')
  })

  it.each([
    [() => 0, 'The invariant gave 0'],
    [() => F.tupled(F.of(true), F.of(false)), 'The invariant gave [true, false]'],
    [() => () => false, 'gave a function, so nothing was checked'],
    [function* () {}, 'gave a generator'],
    [() => F.of(F.of(false)), 'gave an effect of an effect'],
  ])('does not take what %s gives for a pass', async (invariant, message) => {
    await expect(verify(make, () => ({ program: F.unit, invariant }))).rejects.toThrow(message)
  })

  it('takes the set-up of cancelEverywhere, and an answer that throws when it is looked at, as Chai has', async () => {
    const chai = new Proxy(
      {},
      { get: (_, name) => (name === 'then' || typeof name === 'symbol' ? undefined : JSON.parse('{')) },
    )
    const setup: Setup<AnyF, number> = (F, runtime) => ({ program: F.later(runtime.now), invariant: () => chai })
    expect((await verify(make, setup)).runs).toBe(2)
    expect(await cancelEverywhere(make, setup)).toBe(1)
  })

  it.each([
    [{ depth: -1 }, 'depth must be a whole number from 0 up'],
    [{ depth: '2' }, 'depth must be a whole number'],
    [{ maxRuns: 0 }, 'maxRuns must be a whole number from 1 up'],
    [{ maxRuns: NaN }, 'maxRuns must be'],
    [{ cancel: 'no' }, 'cancel must be a boolean'],
    [{ seed: 0.5 }, 'seed must be a whole number'],
    [{ signal: {} }, 'signal must be an AbortSignal'],
    [{ replay: '' }, "'' is no part of one"],
    [{ replay: 'call1:cancel' }, "'call1:cancel' is no part of one"],
    [{ runs: 5 }, 'there is no option runs'],
    [2, 'expected options like'],
  ])('refuses the options %j', async (options, message) => {
    await expect(verify(make, twoLanes, options as never)).rejects.toThrow(message)
  })

  it.each([
    [IO, twoLanes, 'and not the instance'],
    [() => IO, twoLanes, 'on the runtime that it is given'],
    [() => ({}), twoLanes, 'make must give an interpreter'],
    [makeIO, twoLanes(), 'takes a function'],
    [makeIO, () => F.unit, 'It gave nothing (undefined)'],
    [makeIO, () => ({ program: F.unit }), 'Its invariant is nothing'],
    [makeIO, () => anyway((() => F.unit) as never), 'Its program is a function'],
    [makeIO, () => anyway(interpreters[1]![1]().unit), "another interpreter's effect"],
    [makeIO, () => F.throwError(new Error('no fixture')), 'no fixture'],
    [
      makeIO,
      () => anyway(F.chain(F.unit, () => 1 as never)),
      'in the plain run the program fails with TypeError: chain',
    ],
  ])('refuses a bad set-up, %#', async (make, setup, message) => {
    await expect(verify(make as never, setup as never)).rejects.toThrow(message)
  })
})
