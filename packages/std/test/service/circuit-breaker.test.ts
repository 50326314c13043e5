import { CircuitBreaker, type Raise, withRaise } from 'polyfx/std'
import { simulate } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from '../coordination/support'

onEachInterpreter('CircuitBreaker', (make) => {
  const { F, run, start, errorOf, anyOrder, everywhere } = kit(make)
  const options = { maxFailures: 2, resetAfter: 100 }
  const down = F.throwError('down')
  const opened = F.tap(CircuitBreaker.make(F, options), ({ run }) => F.traverse(range(2), () => errorOf(run(down))))

  test('opens after failures in a row, and then starts nothing', () =>
    run(
      F.fx(function* ($) {
        const breaker = yield* $(CircuitBreaker.make(F, options))
        const states = yield* $(
          F.traverse([down, F.unit, down, down], (call) => F.followedBy(F.attempt(breaker.run(call)), breaker.state)),
        )
        expect(states).toEqual(['closed', 'closed', 'closed', 'open'])
        const error = yield* $(F.followedBy(F.sleep(30), errorOf(breaker.run(F.never))))
        expect(error).toMatchObject({ name: 'CircuitOpenError', retryInMs: 70, cause: 'down' })
      }),
    ))

  test.each([
    ['closed', F.unit],
    ['open', down],
  ])('lets one trial through, after which it is %s', (state, ending) =>
    anyOrder(
      F.fx(function* ($) {
        const breaker = yield* $(opened)
        expect(yield* $(F.followedBy(F.sleep(100), breaker.state))).toBe('half-open')
        let trials = 0
        const trial = F.tupled(
          F.later(() => trials++),
          F.sleep(5),
          ending,
        )
        yield* $(F.parTraverse(range(4), () => F.attempt(breaker.run(trial))))
        expect([trials, yield* $(F.followedBy(F.sleep(99), breaker.state))]).toEqual([1, state])
      }),
    ),
  )

  test.each([
    [100, 100],
    [0, 1000],
  ])('with a resetAfter of %d, a trial that hangs keeps others out for %d ms', (resetAfter, ms) =>
    run(
      F.fx(function* ($) {
        const breaker = yield* $(CircuitBreaker.make(F, { maxFailures: 1, resetAfter }))
        yield* $(F.tupled(errorOf(breaker.run(down)), F.sleep(resetAfter)))
        const hung = yield* $(start(breaker.run(F.never)))
        const refused = errorOf(breaker.run(F.unit))
        expect(yield* $(F.followedBy(F.sleep(ms - 2), refused))).toMatchObject({ retryInMs: 0 })
        const second = yield* $(F.followedBy(F.sleep(1), start(breaker.run(F.sleep(10)))))
        // The end of the first does not let a third in.
        yield* $(F.tupled(hung.cancel, refused, second.join))
        expect(yield* $(breaker.state)).toBe('closed')
      }),
    ),
  )

  test('each trial that hangs keeps others out for twice as long', async () => {
    const starts: number[] = []
    const program = F.chain(opened, ({ run }) => {
      const trial = F.chain(F.monotonic, (now) => (starts.push(now), F.never))
      const calls = F.parTraverse(range(20), (n) => F.followedBy(F.sleep(100 * n), F.attempt(run(trial))))
      return F.timeoutTo(F.asUnit(calls), 2000, F.unit)
    })
    await run(program)
    expect(starts).toEqual([100, 200, 400, 800, 1600])
  })

  test('a callee that is slower than resetAfter still closes it', async () => {
    const program = F.chain(opened, ({ run, state }) => {
      const trials = F.parTraverse([100, 200], (at) => F.followedBy(F.sleep(at), run(F.sleep(250))))
      return F.race(trials, F.followedBy(F.sleep(351), state))
    })
    expect(await run(program)).toBe('closed')
  })

  test('a cancel counts as nothing', () =>
    run(
      F.fx(function* ($) {
        const breaker = yield* $(CircuitBreaker.make(F, options))
        yield* $(F.tupled(errorOf(breaker.run(down)), errorOf(F.timeout(breaker.run(F.never), 1))))
        expect(yield* $(F.tupled(breaker.state, errorOf(breaker.run(down)), breaker.state))).toEqual([
          'closed',
          'down',
          'open',
        ])
      }),
    ))

  test('a cancelled trial frees the trial, wherever the cancel comes', () =>
    everywhere(
      F.map(
        F.tap(opened, () => F.sleep(100)),
        (breaker) => ({
          program: breaker.run(F.tupled(F.cede, F.sleep(5))),
          invariant: () => breaker.run(F.unit),
        }),
      ),
    ))

  test('calls from before it opened neither close it nor open it again', () =>
    run(
      F.fx(function* ($) {
        const breaker = yield* $(CircuitBreaker.make(F, { ...options, maxFailures: 1 }))
        const success = yield* $(start(breaker.run(F.sleep(50))))
        const failure = yield* $(start(errorOf(breaker.run(F.followedBy(F.sleep(200), down)))))
        yield* $(F.tupled(errorOf(breaker.run(down)), success.join))
        expect(yield* $(breaker.state)).toBe('open')
        yield* $(F.tupled(F.sleep(60), breaker.run(F.unit), failure.join))
        expect(yield* $(breaker.state)).toBe('closed')
      }),
    ))

  test('a raise that opens it reaches later callers only as what was raised', async () => {
    const program = F.chain(CircuitBreaker.make(F, { ...options, maxFailures: 1 }), ({ run }) =>
      F.tupled(
        withRaise(F, (raise: Raise<AnyF, string>) => run(raise('down'))),
        errorOf(run(F.unit)),
      ),
    )
    expect(await run(program)).toMatchObject([{ left: 'down' }, { cause: 'down' }])
  })

  test('isFailure chooses the errors that count, and one that is broken is reported', async () => {
    const after = (isFailure: (error: unknown) => boolean) =>
      simulate(make, () =>
        F.chain(CircuitBreaker.make(F, { ...options, maxFailures: 1, isFailure }), ({ run, state }) =>
          F.tupled(errorOf(run(down)), state),
        ),
      )
    expect(await after((error) => error !== 'down')).toMatchObject({ outcome: { value: ['down', 'closed'] } })
    expect(await after((async () => false) as never)).toMatchObject({
      outcome: { value: ['down', 'open'] },
      reported: [named('TypeError', /isFailure must return a boolean/)],
    })
  })
})
