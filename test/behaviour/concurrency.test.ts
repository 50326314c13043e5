import * as E from 'fp-ts/Either'
import { Outcome, TimeoutError, type Waiter } from 'polyfx'
import { cancelEverywhere, explore, makeVirtualRuntime } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx, harness } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

onEachInterpreter('race', (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)
  const stubborn = (name: string) => F.onCancel(F.never, slowNote(5, name))

  it.each([
    [after(1, 'won'), completed('won')],
    [failAfter(1, 'lost'), failed('lost')],
  ])('ends as its first side does, after the finalizers of the others (%#)', async (first, outcome) => {
    expect(await run(F.race(stubborn('a'), first, stubborn('b')))).toMatchObject({ outcome, elapsed: 6 })
    expect(log).toEqual(['a', 'b'])
  })

  it('finalizes a side that loses before it starts, and does none of its work', async () => {
    expect((await run(F.race(F.of(1), F.guarantee(note('work'), note('finalizer'))))).outcome).toEqual(completed(1))
    expect(log).toEqual(['finalizer'])
  })

  it('reports a loser that fails anyway', async () => {
    const result = await run(
      F.race(
        after(1, 1),
        F.uncancellable(() => failAfter(2, 'late')),
      ),
    )
    expect(result).toMatchObject({ outcome: completed(1), reported: ['late'] })
  })

  it.each<(a: Fx<never>, b: Fx<never>) => Fx<unknown>>([F.race, F.racePair, F.parTupled])(
    'passes a cancel to every side, and waits (%#)',
    async (both) => {
      const program = both(stubborn('a'), stubborn('b'))
      expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, elapsed: 6 })
      expect(log).toEqual(['a', 'b'])
    },
  )

  it('as a pair leaves the loser to be joined', async () => {
    const program = F.chain(F.racePair(after(5, 'slow'), failAfter(1, 'quick')), (pair) =>
      E.isRight(pair) ? F.tupled(pair.right[0].join, F.of(pair.right[1])) : F.never,
    )
    expect(await run(program)).toMatchObject({ outcome: completed(['slow', failed('quick')]), reported: [] })
  })
})

onEachInterpreter('parTraverse', (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)

  it('is unbounded by default, and keeps input order', async () => {
    const result = await run(F.parTraverse([30, 10, 20], (ms, i) => after(ms, [ms, i].join())))
    expect(result).toMatchObject({ outcome: completed(['30,0', '10,1', '20,2']), elapsed: 30 })
  })

  it('is a rolling pool under a limit', async () => {
    const startTimes = F.parTraverse([30, 10, 10, 5, 1], (ms) => F.tap(F.monotonic, () => F.sleep(ms)), {
      concurrency: 2,
    })
    expect((await run(startTimes)).outcome).toEqual(completed([0, 0, 10, 20, 25]))
  })

  it('starts nothing new after a failure, and finalizes the sibling', async () => {
    const item = (_: unknown, i: number) => (
      log.push(i),
      i === 0 ? failAfter(1, 'e') : F.onCancel(F.never, slowNote(5, 'end'))
    )
    const result = await run(F.parTraverse(Array.from({ length: 100 }), item, { concurrency: 2 }))
    expect(result).toMatchObject({ outcome: failed('e'), elapsed: 6 })
    expect(log).toEqual([0, 1, 'end'])
  })

  it('starts nothing after an item that fails at once', async () => {
    expect((await run(F.parTupled(F.throwError('e'), note('started')))).outcome).toEqual(failed('e'))
    expect(log).toEqual([])
  })

  it('reports a second failure', async () => {
    const result = await run(
      F.parTupled(
        failAfter(1, 'first'),
        F.uncancellable(() => failAfter(2, 'second')),
      ),
    )
    expect(result).toMatchObject({ outcome: failed('first'), reported: ['second'] })
  })

  it('does not report the error that the caller gets', async () => {
    const shared = F.uncancellable(() => failAfter(1, 'shared'))
    for (const program of [F.parTupled(shared, shared), F.race(shared, shared)]) {
      expect(await run(program)).toMatchObject({ outcome: failed('shared'), reported: [] })
    }
  })

  it('gives an empty result at once for no items', () => {
    F.unsafeRunAsync(F.tupled(F.parTraverse([], F.of), F.parTupled(), F.parStruct({})), (result) => log.push(result))
    expect(log).toEqual([E.right([[], [], {}])])
  })

  it('keeps its order and its limit under any ordering', async () => {
    const program = () => {
      let [running, peak] = [0, 0]
      const work = (n: number) =>
        F.bracket(
          F.later(() => (peak = Math.max(peak, ++running))),
          () => after(n % 2, n),
          () => F.later(() => running--),
        )
      return F.map(F.parTraverse([1, 2, 3, 4, 5, 6], work, { concurrency: 3 }), (all) => ({ all, peak }))
    }
    for (const result of await explore(make, program)) expect(result).toEqual({ all: [1, 2, 3, 4, 5, 6], peak: 3 })
  })
})

onEachInterpreter('timeout', (make) => {
  const { F, log, slowNote, after, failAfter, run } = harness(make)

  it('cancels, waits, and fails with a TimeoutError', async () => {
    const result = await run(F.timeout(F.onCancel(F.never, slowNote(5, 'finalized')), 10))
    expect(result).toMatchObject({ outcome: failed(expect.any(TimeoutError)), elapsed: 15 })
    expect(result.outcome).toMatchObject({ error: { name: 'TimeoutError', ms: 10 } })
    expect(log).toEqual(['finalized'])
  })

  it('gives the result of an effect that finishes anyway, or just in time', async () => {
    expect(
      (
        await run(
          F.timeout(
            F.uncancellable(() => after(20, 1)),
            10,
          ),
        )
      ).outcome,
    ).toEqual(completed(1))
    expect(
      (
        await run(
          F.timeout(
            F.uncancellable(() => failAfter(20, 'e')),
            10,
          ),
        )
      ).outcome,
    ).toEqual(failed('e'))
    expect((await run(F.timeout(after(10, 1), 10))).outcome).toEqual(completed(1))
    expect((await run(F.timeout(F.of(1), 0))).outcome).toEqual(completed(1))
  })

  it('works under a mask', async () => {
    expect((await run(F.uncancellable(() => F.timeoutTo(F.never, 10, F.of(1))))).outcome).toEqual(completed(1))
  })

  it('does not take an inner timeout for its own', async () => {
    const { outcome } = await run(F.timeoutTo(F.timeout(F.never, 5), 10, F.of('fallback')))
    expect(outcome).toEqual(failed(expect.any(TimeoutError)))
  })

  it('counts the time that the first steps took', async () => {
    const runtime = makeVirtualRuntime()
    let busyFor = 0
    const G = make({ ...runtime, monotonic: () => runtime.monotonic() + busyFor })
    const outcome = G.runOutcome(
      G.timeoutTo(
        G.followedBy(
          G.later(() => (busyFor = 8)),
          G.never,
        ),
        10,
        G.monotonic,
      ),
    )
    await runtime.runUntilIdle()
    expect(await outcome).toEqual(completed(10))
  })

  /** A place for one item, which is either handed to a taker or stays. */
  function slot() {
    const state = { stored: false, taker: undefined as Waiter<string> | undefined }
    const take = F.wait<string>((waiter) => {
      state.taker = waiter
      return { cancel: () => ((state.taker = undefined), waiter.resume(Outcome.cancelled)) }
    })
    const offer = F.later(() => (state.taker ? state.taker.resume(Outcome.completed('item')) : (state.stored = true)))
    const nested = F.timeoutTo(F.timeout(F.map(F.timeout(take, 20), String), 20), 10, F.of('none'))
    return { state, offer, nested }
  }

  it('never loses an item that comes as it fires, even nested', async () => {
    const results = await explore(make, () => {
      const { state, offer, nested } = slot()
      return F.map(F.parTupled(nested, F.followedBy(F.sleep(10), offer)), ([got]) => `${got} ${state.stored}`)
    })
    expect(new Set(results)).toEqual(new Set(['item false', 'none true']))
  })

  it('never loses an item to a cancel from outside', async () => {
    await cancelEverywhere(make, () => {
      const { state, offer, nested } = slot()
      return F.as(F.fork(F.followedBy(F.sleep(5), offer)), {
        program: nested,
        invariant: (outcome: Outcome<string>) =>
          F.map(F.sleep(50), () => expect(state.stored).toBe(outcome._tag === 'Cancelled')),
      })
    })
  })
})

onEachInterpreter('a forked fiber', (make) => {
  const { F, log, note, slowNote, failAfter, run } = harness(make)

  it('outlives its parent', async () => {
    const runtime = makeVirtualRuntime()
    const controller = new AbortController()
    void make(runtime).runOutcome(F.followedBy(F.fork(slowNote(10, 'child')), F.never), controller)
    controller.abort()
    await runtime.runUntilIdle()
    expect(log).toEqual(['child'])
  })

  it('runs once, however often it is joined', async () => {
    await run(F.chain(F.fork(slowNote(1, 'ran')), ({ join }) => F.followedBy(F.parTupled(join, join), join)))
    expect(log).toEqual(['ran'])
  })

  it('has its failure reported only if nothing observes it, and then once', async () => {
    const program = F.fx(function* ($) {
      const waitedFor = yield* $(F.fork(failAfter(1, 'waited for')))
      const joinedLate = yield* $(F.fork(F.throwError('joined late')))
      const inspected = yield* $(F.fork(F.throwError('inspected')))
      const onlyCancelled = yield* $(F.fork(F.throwError('only cancelled')))
      yield* $(F.fork(F.throwError('forgotten')))
      yield* $(F.tupled(F.attempt(waitedFor.join), F.sleep(1000), F.attempt(joinedLate.join), inspected.outcome))
      yield* $(F.tupled(onlyCancelled.cancel, onlyCancelled.cancel))
    })
    expect((await run(program)).reported).toEqual(['only cancelled', 'forgotten'])
  })

  it('has its failure reported at once after the run has ended', async () => {
    const runtime = makeVirtualRuntime()
    await make(runtime).runPromise(F.fork(failAfter(10, 'late')))
    await runtime.advance(10)
    expect(runtime.reported).toEqual(['late'])
  })

  it('runs after a cede of its parent', async () => {
    await F.runPromise(F.tupled(F.fork(note('child')), note('parent'), F.cede, note('after cede')))
    expect(log).toEqual(['parent', 'child', 'after cede'])
  })
})

onEachInterpreter('memoize', (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)
  const work = F.onCancel(F.followedBy(note('start'), after(10, 'done')), slowNote(2, 'stopped'))
  const giveUp = (fa: Fx<string>, ms: number) => F.timeoutTo(fa, ms, F.of('gave up'))

  it('runs on first use, and shares a success or a failure', async () => {
    await run(F.memoize(work))
    expect(log).toEqual([])
    const thrice = (fa: Fx<string>) =>
      F.chain(F.map(F.memoize(fa), F.attempt), (once) => F.followedBy(F.parTupled(once, once), once))
    expect(await run(thrice(work))).toMatchObject({ outcome: completed(E.right('done')), elapsed: 10 })
    expect(await run(thrice(failAfter(5, 'e')))).toMatchObject({ outcome: completed(E.left('e')), elapsed: 5 })
    expect(log).toEqual(['start'])
  })

  it('goes on while any user is left', async () => {
    const { outcome } = await run(F.chain(F.memoize(work), (once) => F.parTupled(giveUp(once, 1), once)))
    expect(outcome).toEqual(completed(['gave up', 'done']))
    expect(log).toEqual(['start'])
  })

  it('stops with its last user, and starts again for one who comes meanwhile', async () => {
    const program = F.chain(F.memoize(work), (once) => F.parTupled(giveUp(once, 1), F.followedBy(F.sleep(2), once)))
    expect(await run(program)).toMatchObject({ outcome: completed(['gave up', 'done']), elapsed: 13 })
    expect(log).toEqual(['start', 'stopped', 'start'])
  })
})
