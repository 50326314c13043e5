import * as E from 'fp-ts/Either'
import { completed, failed, harness, raise } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

onEachInterpreter('building a program', (make) => {
  const { F, log, note, run } = harness(make)

  it('runs nothing, and each run does its effects again', async () => {
    const seen =
      <A>(name: string, result: A) =>
      () => (log.push(name), result)
    const program = F.tupled(
      F.map(F.of(1), seen('map', 1)),
      F.chain(F.of(1), seen('chain', F.unit)),
      F.handleError(F.throwError(1), seen('handleError', 1)),
      F.defer(seen('defer', F.unit)),
      F.later(seen('later', 1)),
      F.traverse([1], seen('traverse', F.unit)),
      F.parTraverse(new Set([1]).values(), seen('parTraverse', F.unit)),
      F.tailRecM(0, seen('tailRecM', F.of(E.right(1)))),
      F.uncancellable(seen('uncancellable', F.unit)),
      F.effect(seen('effect', Promise.resolve())),
      F.async((cb) => cb(E.right(log.push('async')))),
      F.fx(function* ($) {
        yield* $(note('fx'))
      }),
    )
    expect(log).toEqual([])
    await run(program)
    const once = [...log]
    expect(once).toHaveLength(12)
    await run(program)
    expect(log).toEqual([...once, ...once])
  })

  it('gives each run its own result array', async () => {
    for (const program of [F.traverse([], F.of), F.traverse([1], F.of), F.parTraverse([], F.of)]) {
      expect(await F.runPromise(program)).not.toBe(await F.runPromise(program))
    }
  })

  it('works with every function destructured', async () => {
    const { of, chain, timeout, fork, runPromise } = F
    expect(await runPromise(chain(fork(timeout(of(1), 1000)), ({ join }) => join))).toBe(1)
  })
})

onEachInterpreter('values and errors', (make) => {
  const { F, log, note, run } = harness(make)
  const boom = new Error('boom')
  const thrower = () => raise(boom)
  const fails = F.throwError('first')

  it.each(
    Object.entries({
      map: F.map(F.unit, thrower),
      chain: F.chain(F.unit, thrower),
      ap: F.ap(F.of(thrower), F.unit),
      tap: F.tap(F.unit, thrower),
      traverse: F.traverse([1], thrower),
      'an iterator': F.traverse({ [Symbol.iterator]: thrower }, F.of),
      tailRecM: F.tailRecM(0, thrower),
      fx: F.fx(thrower),
      handleErrorWith: F.handleErrorWith(fails, thrower),
      handleError: F.handleError(fails, thrower),
      mapError: F.mapError(fails, thrower),
      onError: F.onError(fails, thrower),
      ensure: F.ensure(F.unit, thrower, () => 0),
      redeem: F.redeem(F.unit, () => 0, thrower),
      redeemWith: F.redeemWith(F.unit, () => F.unit, thrower),
      uncancellable: F.uncancellable(thrower),
      use: F.bracket(F.unit, thrower, () => F.unit),
      release: F.bracket(F.unit, F.of, thrower),
      guaranteeCase: F.guaranteeCase(F.unit, thrower),
      defer: F.defer(thrower),
      later: F.later(thrower),
      wait: F.wait(thrower),
      async: F.async(thrower),
      asyncF: F.asyncF(thrower),
      cancellable: F.cancellable(thrower),
      cancellableF: F.cancellableF(thrower),
      effect: F.effect(thrower),
      continueOn: F.continueOn(F.unit, { schedule: thrower }),
      parTraverse: F.parTraverse([1], thrower),
    }),
  )('turns a throw in the function of %s into a failure', async (_, program) => {
    for (const ordering of ['fifo', 'stepwise'] as const) {
      const { outcome } = await run(F.attempt<unknown>(program), { ordering })
      expect(outcome).toEqual(completed(E.left(boom)))
    }
  })

  const thenable = { then: () => raise(new Error('a thenable was flattened')) }
  const oddities = [undefined, null, 0, '', false, NaN, thenable, Promise.resolve(1), F.never, { schedule() {} }]

  const throughEverything = (fa: typeof fails) =>
    F.fx(function* ($) {
      const fiber = yield* $(F.fork(F.timeout(F.race(F.guarantee(fa, F.sleep(1)), F.never), 60_000)))
      const shared = yield* $(F.memoize(fiber.join))
      return (yield* $(F.parTupled(shared)))[0]
    })

  it.each(oddities.map((value, i) => [i, { value }] as const))(
    'passes odd value %i untouched',
    async (_, { value }) => {
      const success = await F.runOutcome(throughEverything(F.async((cb) => cb(E.right(value as never)))))
      expect(success._tag === 'Completed' && Object.is(success.value, value)).toBe(true)
      const failure = await F.runOutcome(throughEverything(F.throwError(value)))
      expect(failure._tag === 'Failed' && Object.is(failure.error, value)).toBe(true)
    },
  )

  it.each([undefined, 0, ''])('rejects runPromise with exactly %p', async (error) => {
    await expect(F.runPromise(F.throwError(error))).rejects.toBe(error)
  })

  it('flattens a thenable only in the Promise at the edge', async () => {
    expect(await F.runPromise(F.later(() => Promise.resolve(1)))).toBe(1)
  })

  it('combines left to right, and stops at a failure', async () => {
    const slow = F.as(F.followedBy(F.sleep(5), note('slow')), 1)
    const remove = note('delete')
    const check = F.followedBy(slow, F.throwError('denied'))
    for (const program of [
      F.ap(check, remove),
      F.tupled(check, remove),
      F.struct({ check, remove }),
      F.traverse([check, remove], (fa) => fa),
    ]) {
      expect((await run<unknown>(program)).outcome).toEqual(failed('denied'))
    }
    expect(log).toEqual(['slow', 'slow', 'slow', 'slow'])
    expect(await run(F.struct({ a: slow, b: slow }))).toMatchObject({ outcome: completed({ a: 1, b: 1 }), elapsed: 10 })
  })

  it('keeps a key named __proto__ as a key', async () => {
    const record = await F.runPromise(F.parStruct({ ['__proto__']: F.of({ polluted: true }) }))
    expect(Object.keys(record)).toEqual(['__proto__'])
    expect(Object.getPrototypeOf(record)).toBe(Object.prototype)
  })

  it('gives the derived operations their plain meaning', async () => {
    const program = F.struct({
      when: F.tupled(F.when(true, note('yes')), F.when(false, note('no'))),
      tap: F.tap(F.of(1), note),
      flatten: F.flatten(F.of(F.of(2))),
      mapError: F.attempt(F.mapError(fails, (e) => `${e}!`)),
      onError: F.attempt(F.onError(fails, note)),
      ensure: F.attempt(
        F.ensure(
          F.of(3),
          (n) => n > 3,
          (n) => `${n} is small`,
        ),
      ),
      redeem: F.redeem(fails, String, () => 'fine'),
      indices: F.traverse('ab', (letter, i) => F.of(letter + i)),
    })
    expect(await F.runPromise(program)).toEqual({
      when: [undefined, undefined],
      tap: 1,
      flatten: 2,
      mapError: E.left('first!'),
      onError: E.left('first'),
      ensure: E.left('3 is small'),
      redeem: 'first',
      indices: ['a0', 'b1'],
    })
    expect(log).toEqual(['yes', 1, 'first'])
  })
})
