import { cancelEverywhere } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx, harness, raise } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

onEachInterpreter('bracket', (make) => {
  const { F, log, note, slowNote, after, run } = harness(make)
  const boom = new Error('boom')
  const holding = <A>(name: string, use: Fx<A>, release: Fx<unknown> = slowNote(5, name)) =>
    F.bracket(
      F.unit,
      () => use,
      () => release,
    )

  it.each([
    ['succeeds', () => F.of(1), completed(1)],
    ['fails', () => F.throwError(boom), failed(boom)],
    ['throws before it returns an effect', () => raise(boom), failed(boom)],
    ['is cancelled', () => F.never, cancelled],
  ])('releases once when use %s, and says so', async (_, use, expected) => {
    const program = F.bracketCase(F.of('r'), use, (resource, outcome) => note([resource, outcome]))
    expect((await run(program, { cancelAt: 1 })).outcome).toEqual(expected)
    expect(log).toEqual([['r', expected]])
  })

  it('skips use and release when acquire fails', async () => {
    expect((await run(F.bracket(F.throwError(boom), note, note))).outcome).toEqual(failed(boom))
    expect(log).toEqual([])
  })

  it('releases innermost first, and before anything that follows', async () => {
    await run(F.followedBy(holding('outer', holding('inner', F.unit)), note('next')))
    expect(log).toEqual(['inner', 'outer', 'next'])
  })

  it('lets a slow acquire end under a timeout, skips use, and releases', async () => {
    const program = F.bracket(
      slowNote(10, 'acquired'),
      () => raise('used'),
      () => note('released'),
    )
    expect(await run(F.timeoutTo(program, 1, F.of('late')))).toMatchObject({ outcome: completed('late'), elapsed: 10 })
    expect(log).toEqual(['acquired', 'released'])
  })

  it('releases once, and whole, when cancelled as use ends and again during release', async () => {
    const program = F.fx(function* ($) {
      const fiber = yield* $(F.fork(holding('', after(10, 1), F.followedBy(note('begin'), slowNote(10, 'end')))))
      yield* $(F.parTraverse([10, 15], (ms) => F.followedBy(F.sleep(ms), fiber.cancel)))
    })
    expect((await run(program)).elapsed).toBe(20)
    expect(log).toEqual(['begin', 'end'])
  })

  it.each([
    ['a success', F.of(1), failed('release'), []],
    ['a failure', F.throwError('use'), failed('use'), ['release']],
    ['a cancel', F.never, cancelled, ['release']],
  ])('tries all three releases when the middle one fails after %s', async (_, use, outcome, reported) => {
    const program = holding('outer', holding('', holding('inner', use), F.throwError('release')))
    expect(await run(program, { cancelAt: 100 })).toMatchObject({ outcome, reported })
    expect(log).toEqual(['inner', 'outer'])
  })

  it('lets a finalizer use timeouts and forks of its own', async () => {
    const finalizer = F.timeoutTo(F.never, 5, note('gave up'))
    expect(await run(F.onCancel(F.never, finalizer), { cancelAt: 1 })).toMatchObject({ outcome: cancelled, elapsed: 6 })
    expect(log).toEqual(['gave up'])
  })

  it('leaks nothing wherever the cancel falls', async () => {
    const points = await cancelEverywhere(make, () => {
      let held = 0
      const using = <A>(fa: Fx<A>) =>
        F.bracket(
          F.tupled(
            F.cede,
            F.later(() => held++),
          ),
          () => fa,
          () =>
            F.tupled(
              F.sleep(1),
              F.later(() => held--),
            ),
        )
      const program = using(F.parTupled(using(F.sleep(2)), F.timeoutTo(using(F.never), 3, using(F.unit))))
      return { program, invariant: () => held === 0 }
    })
    expect(points).toBeGreaterThan(30)
  })
})
