import { left } from 'fp-ts/Either'
import { Stream } from 'polyfx/stream'
import { boom, onEverySubject, type S } from './support'

onEverySubject("Stream.monad's fx", ({ F, log, run, items, of, fail, held, never }) => {
  const M = Stream.monad(F)
  const guarded = (bound: S<unknown>) =>
    M.fix(
      M.fx(function* ($) {
        yield* $(held('a'))
        try {
          return yield* $(bound)
        } finally {
          log.push('finally')
        }
      }),
    )

  test.each<[string, S<unknown>, unknown[], string]>([
    ['an item', of(1), [1], 'Completed'],
    ['no item', of(), [], 'Completed'],
    ['a failure', fail(boom), [{ error: boom }], 'Failed'],
    ['a failure after an item', of(1).concat(fail(boom)), [1, { error: boom }], 'Failed'],
  ])('after %s, `finally` runs once, before what the block holds is released', async (_, bound, given, told) => {
    expect(await items(guarded(bound))).toEqual(given)
    expect(log).toEqual(['open a', 'finally', `close a ${told}`])
  })

  test('and so it does at a cancel', async () => {
    expect(await run(guarded(never).drain(), { cancelAt: 1 })).toMatchObject({ reported: [] })
    expect(log).toEqual(['open a', 'finally', 'close a Cancelled'])
  })

  test('an effect that is bound in `finally` after a cancel is reported', async () => {
    const block = M.fx(function* ($) {
      try {
        yield* $(never)
      } finally {
        yield* $(of(1))
      }
    })
    const { reported } = await run(M.fix(block).drain(), { cancelAt: 1 })
    expect(String(reported)).toContain('an effect bound in `finally` was not run')
  })

  test('`catch` sees a failure, a Left ends an fxEither, and a second item is a failure', async () => {
    const block = M.fxEither(function* ($) {
      try {
        yield* $(fail(boom))
      } catch (error) {
        yield* $.either(left(error))
      }
    })
    expect(await items(M.fix(block))).toEqual([left(boom)])
    expect(await items(guarded(of(1, 2)))).toMatchObject([1, { error: { message: expect.stringMatching(/second/) } }])
  })
})
