import * as E from 'fp-ts/Either'
import type { Binder } from 'polyfx'
import { cancelled, completed, failed, harness } from '../support/harness'
import { type AnyF, onEachInterpreter } from '../support/interpreters'

const namesGuarantee = expect.objectContaining({ message: expect.stringContaining('$.guarantee') })

onEachInterpreter('fx', (make) => {
  const { F, log, note, slowNote, failAfter, run } = harness(make)

  it('shows failures to catch and finally, which may bind', async () => {
    const program = F.fx(function* ($) {
      try {
        yield* $(failAfter(1, 'first'))
      } catch (error) {
        yield* $(note(error))
        yield* $(F.throwError('second'))
      } finally {
        yield* $(slowNote(1, 'finally'))
      }
    })
    expect((await run(program)).outcome).toEqual(failed('second'))
    expect(log).toEqual(['first', 'finally'])
  })

  it('binds what $ gave only at yield*, and again each time', async () => {
    await run(
      F.fx(function* ($) {
        const [a, b] = [$(note('a')), $(note('b'))]
        for (const bound of [b, a, b]) yield* bound
      }),
    )
    expect(log).toEqual(['b', 'a', 'b'])
  })

  it('reports a $ that has no yield*, and quotes the block', async () => {
    const forgetful = F.fx(function* ($) {
      $.guarantee(note('find me'))
      yield* $(F.sleep(1))
    })
    const careful = F.fx(function* ($) {
      const later = $(F.cede)
      yield* $(F.sleep(1))
      yield* later
    })
    const { outcome, reported } = await run(F.parTupled(careful, forgetful, careful))
    expect(outcome._tag).toBe('Completed')
    expect(reported).toMatchObject([{ message: expect.stringMatching(/no `yield\*`[^]*find me/) }])
  })

  it('on a cancel runs plain code in finally, and no catch and nothing after', async () => {
    const program = F.fx(function* ($) {
      try {
        yield* $(F.never)
      } catch {
        log.push('catch')
      } finally {
        log.push('finally')
      }
      log.push('after')
    })
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, reported: [] })
    expect(log).toEqual(['finally'])
  })

  it('on a cancel reports an effect bound in finally, and does not revive a delegating generator', async () => {
    function* helper($: Binder<AnyF>) {
      try {
        yield* $(F.never)
      } finally {
        yield* $(note('effect in finally'))
      }
    }
    const program = F.fx(function* ($) {
      try {
        yield* helper($)
        log.push('revived')
      } finally {
        log.push('outer finally')
      }
    })
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, reported: [namesGuarantee] })
    expect(log).toEqual(['outer finally'])
  })

  it('on a cancel reports a throw in finally', async () => {
    const program = F.fx(function* ($) {
      try {
        yield* $(F.never)
      } finally {
        JSON.parse('{')
      }
    })
    expect((await run(program, { cancelAt: 1 })).reported).toMatchObject([{ name: 'SyntaxError' }])
  })

  it.each([
    ['success', F.of(1), completed(1)],
    ['failure', F.throwError('e'), failed('e')],
    ['a cancel', F.never, cancelled],
  ])('releases what it holds after %s, last first and after finally', async (_, end, outcome) => {
    const program = F.fx(function* ($) {
      try {
        yield* $.bracket(F.of('first'), (name, ended) => slowNote(1, [name, ended]))
        yield* $.guarantee(slowNote(1, 'second'))
        return yield* $(end)
      } finally {
        log.push('finally')
      }
    })
    expect((await run(program, { cancelAt: 10 })).outcome).toEqual(outcome)
    expect(log).toEqual(['finally', 'second', ['first', outcome]])
  })

  it('throws a failed acquire at its yield*, and fails with a failed release', async () => {
    const program = F.fx(function* ($) {
      try {
        yield* $.guarantee(F.throwError('release'))
        yield* $.bracket(F.throwError('acquire'), note)
      } catch (error) {
        log.push(error)
      }
    })
    expect((await run(program)).outcome).toEqual(failed('release'))
    expect(log).toEqual(['acquire'])
  })

  it('holds 50,000 resources', async () => {
    let held = 0
    const program = F.fx(function* ($) {
      for (let i = 0; i < 50_000; i++)
        yield* $.bracket(
          F.later(() => held++),
          () => F.later(() => held--),
        )
      return held
    })
    expect([await F.runPromise(program), held]).toEqual([50_000, 0])
  })
})

onEachInterpreter('fxEither', (make) => {
  const { F, log, note, after, run } = harness(make)

  it('unwraps Rights, and wraps its result', async () => {
    const program = F.fxEither(function* ($) {
      return (yield* $.either(E.right(1))) + (yield* $.right(after(1, E.right(2)))) + (yield* $(F.of(3)))
    })
    expect((await run(program)).outcome).toEqual(completed(E.right(6)))
  })

  it.each(['either', 'right'])('stops at a Left from $.%s, which no catch sees', async (how) => {
    const program = F.fxEither(function* ($) {
      yield* $.guarantee(note('released'))
      try {
        yield* how === 'either' ? $.either(E.left('no')) : $.right(after(1, E.left('no')))
        log.push('after')
      } catch {
        log.push('catch')
      } finally {
        log.push('finally')
      }
    })
    expect(await run(program)).toMatchObject({ outcome: completed(E.left('no')), reported: [] })
    expect(log).toEqual(['finally', 'released'])
  })

  it('keeps a failure a failure, and can stop from a catch', async () => {
    const block = (recover: boolean) =>
      F.fxEither(function* ($) {
        try {
          yield* $.right(F.throwError('e'))
        } catch (error) {
          if (!recover) throw error
          yield* $.either(E.left('caught'))
        }
      })
    expect((await run(block(false))).outcome).toEqual(failed('e'))
    expect((await run(block(true))).outcome).toEqual(completed(E.left('caught')))
  })

  it('reports an effect bound in finally after a Left', async () => {
    const program = F.fxEither(function* ($) {
      try {
        yield* $.either(E.left('no'))
      } finally {
        yield* $(note('not run'))
      }
    })
    expect(await run(program)).toMatchObject({ outcome: completed(E.left('no')), reported: [namesGuarantee] })
    expect(log).toEqual([])
  })
})
