import * as E from 'fp-ts/Either'
import { TimeoutError } from 'polyfx'
import { Resource } from 'polyfx/std'
import { cancelled, collectUntil, failed, type Fx, harness, heapUsed, nextTurn, raise } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'
import { useRealClock } from '../support/scheduler-clock'

const MILLION = 1_000_000

onEachInterpreter('the stack', (make) => {
  const { F, run } = harness(make)
  const nest = (times: number, first: Fx<number>, wrap: (fa: Fx<number>) => Fx<number>) => {
    let fa = first
    for (let i = 0; i < times; i++) fa = wrap(fa)
    return fa
  }
  const next = (n: number) => F.of(n + 1)

  it('takes a million binds nested to the left', async () => {
    expect(await F.runPromise(nest(MILLION, F.of(0), (fa) => F.chain(fa, next)))).toBe(MILLION)
  })

  it('takes a million binds nested to the right', async () => {
    const from = (n: number): Fx<number> => (n === MILLION ? F.of(n) : F.chain(next(n), from))
    expect(await F.runPromise(from(0))).toBe(MILLION)
  })

  it('takes a million items in traverse and parTraverse, in order', async () => {
    const items = Array.from({ length: MILLION }, (_, i) => i)
    for (const traverse of [F.traverse, F.parTraverse]) {
      const results = await F.runPromise(traverse(items, next))
      expect(results.length).toBe(MILLION)
      expect(results.every((n, i) => n === i + 1)).toBe(true)
    }
  })

  const wrappers: Record<string, (fa: Fx<number>) => Fx<number>> = {
    map: (fa) => F.map(fa, (n) => n),
    handler: (fa) => F.handleErrorWith(fa, F.throwError),
    mask: (fa) => F.uncancellable((poll) => poll(fa)),
    guarantee: (fa) => F.guarantee(fa, F.unit),
    fx: (fa) =>
      F.fx(function* ($) {
        return yield* $(fa)
      }),
    fork: (fa) =>
      F.bracket(
        F.fork(fa),
        (fiber) => fiber.join,
        (fiber) => fiber.cancel,
      ),
    race: (fa) => F.race(fa, F.never),
    par: (fa) => F.map(F.parTupled(fa), ([n]) => n),
    timeout: (fa) => F.timeout(fa, Infinity),
  }

  it.each(Object.entries(wrappers))('takes success, failure and a cancel through 20,000 of %s', async (_, wrap) => {
    expect(await F.runPromise(nest(20_000, F.as(F.cede, 7), wrap))).toBe(7)
    expect(await F.runOutcome(nest(20_000, F.throwError('e'), wrap))).toEqual(failed('e'))
    const controller = new AbortController()
    const bottom = F.async<number>(() => void setImmediate(() => controller.abort()))
    expect(await F.runOutcome(nest(20_000, bottom, wrap), controller)).toEqual(cancelled)
  })

  it('takes 100,000 callbacks that fire at once', async () => {
    const program = F.fx(function* ($) {
      let n = 0
      while (n < 100_000) n = yield* $(F.async<number>((cb) => cb(E.right(n + 1))))
      return n
    })
    expect((await run(program)).outcome).toMatchObject({ value: 100_000 })
  })
})

onEachInterpreter('memory', (make) => {
  const { F } = harness(make)

  /** How much the heap grows between an early and a late turn of an endless loop. */
  async function growth(turns: number, loop: (turn: Fx<void>) => Fx<unknown>): Promise<number> {
    const controller = new AbortController()
    const samples: number[] = []
    let count = 0
    const turn = F.later(() => {
      if (++count === turns / 10 || count === turns) samples.push(heapUsed())
      if (count === turns) controller.abort()
    })
    expect(await F.runOutcome(loop(turn), controller)).toEqual(cancelled)
    return samples[1]! - samples[0]!
  }

  const recurse = (step: (again: () => Fx<unknown>) => Fx<unknown>): Fx<unknown> => step(() => recurse(step))

  const loops: Record<string, [turns: number, loop: (turn: Fx<void>) => Fx<unknown>]> = {
    forever: [2 * MILLION, F.forever],
    'plain recursion': [2 * MILLION, (turn) => recurse((again) => F.chain(turn, again))],
    'recursion through promises': [
      200_000,
      (turn) =>
        recurse((k) =>
          F.chain(
            F.followedBy(
              turn,
              F.effect(async () => 0),
            ),
            k,
          ),
        ),
    ],
    'recursion in a handler': [
      300_000,
      (turn) => recurse((k) => F.handleErrorWith(F.followedBy(turn, F.throwError(0)), k)),
    ],
    'an fx loop that catches': [
      200_000,
      (turn) =>
        F.fx(function* ($) {
          for (;;) {
            try {
              yield* $(F.followedBy(turn, F.throwError(0)))
            } catch {
              continue
            }
          }
        }),
    ],
    'racing one pending fiber': [
      100_000,
      (turn) => F.chain(F.fork(F.never), (fiber) => F.forever(F.race(fiber.join, F.followedBy(F.cede, turn)))),
    ],
    'timeouts that do not fire': [100_000, (turn) => F.forever(F.timeout(F.followedBy(F.cede, turn), 60_000))],
    'failed fibers joined late': [
      100_000,
      (turn) => F.forever(F.chain(F.fork(F.throwError(0)), (fiber) => F.tupled(F.cede, F.attempt(fiber.join), turn))),
    ],
  }

  it.each(Object.entries(loops))('stays flat in %s', async (_, [turns, loop]) => {
    // A leak of one small object a turn would be over 2 MB.
    expect(await growth(turns, loop)).toBeLessThan(MILLION)
  })

  const crash = F.later(() => raise(new Error('lost', { cause: new Error('first') })))

  it.each<[string, Fx<unknown>]>([
    ['a fiber', F.followedBy(F.asUnit(F.fork(crash)), F.never)],
    ['a background fiber', Resource.background(F, crash).use(() => F.never)],
  ])('reports the forgotten failure of %s while the run goes on, once it is collected', async (_, program) => {
    const reported: unknown[] = []
    const stop = make({ reportError: (error) => reported.push(error) }).unsafeRunAsyncCancellable(program, () => {})
    await collectUntil(() => reported.length > 0)
    expect(reported).toMatchObject([{ message: 'lost' }])
    stop()
    await nextTurn()
    expect(reported).toHaveLength(1)
  })
})

onEachInterpreter('a busy program', (make) => {
  const { F } = harness(make)
  beforeEach(useRealClock)
  const rethrowing: Fx<never> = F.handleErrorWith(F.throwError(0), () => rethrowing)
  const busy: Record<string, Fx<unknown>> = {
    'pure steps': F.forever(F.unit),
    'a handler': rethrowing,
    cede: F.forever(F.cede),
    'resolved promises': F.forever(F.effect(async () => 0)),
    forks: F.forever(F.chain(F.fork(F.unit), (fiber) => fiber.join)),
    'nested runs': F.forever(F.effect(async () => F.runPromise(F.of(await 0)))),
    'many fibers': F.parTraverse(Array.from({ length: 100 }), () => F.forever(F.unit)),
  }

  it.each(Object.entries(busy))('of %s lets a timer fire, and times out', async (_, program) => {
    await expect(F.runPromise(F.timeout(program, 50))).rejects.toBeInstanceOf(TimeoutError)
  })

  it.each(Object.entries(busy))('of %s lets other tasks run, and can be cancelled', async (_, program) => {
    const controller = new AbortController()
    setImmediate(() => controller.abort())
    expect(await F.runOutcome(program, controller)).toEqual(cancelled)
  })

  it.each<[string, (slow: Fx<void>) => Fx<unknown>]>([
    ['in one fiber', F.forever],
    ['with a cede between', (slow) => F.forever(F.followedBy(slow, F.cede))],
    ['in a fiber each', (slow) => F.parTraverse(Array.from({ length: 100 }), () => slow, { concurrency: 1 })],
  ])('of slow steps %s takes only a few before the event loop turns', async (_, loop) => {
    await nextTurn()
    let steps = 0
    const slow = F.later(() => {
      steps++
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6)
    })
    const controller = new AbortController()
    setImmediate(() => controller.abort())
    expect(await F.runOutcome(loop(slow), controller)).toEqual(cancelled)
    expect(steps).toBeLessThan(6)
  })
})
