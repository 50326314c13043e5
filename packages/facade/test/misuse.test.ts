import * as Effect from 'effect/Effect'
import * as TE from 'fp-ts/TaskEither'
import { effectFacade } from 'polyfx/effect-ts'
import { type Options, promiseFacade } from 'polyfx/facade'
import { taskEitherFacade } from 'polyfx/fp-ts'
import { makeIO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { rxjsFacade } from 'polyfx/rxjs'
import { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { of } from 'rxjs'
import { gate, nextTurn, raise } from '../../../test/support/harness'
import type { Make } from '../../../test/support/interpreters'
import { type AnyCaller, callers } from './callers'

const F = (makeIO as unknown as Make)()
const boom = new Error('boom')

test.each([promiseFacade, rxjsFacade, taskEitherFacade, effectFacade])('%p wants an interpreter', (facade) => {
  expect(() => facade(undefined as never)).toThrow(`${facade.name}: expected an instance of ConcurrentEffect first`)
})

/** What each kind of callback gives, and what a message calls that. */
const results = {
  'async/await': [() => Promise.resolve(1), 'a Promise', 'a Promise'],
  RxJS: [() => of(1), 'an Observable', 'an Observable'],
  'fp-ts': [() => TE.right(1), 'a TaskEither', 'a function'],
  Effect: [() => Effect.succeed(1), 'an Effect', 'an Effect'],
} as const

describe.each(callers.filter(([name]) => name in results))('for %s', (name, makeDriver) => {
  const driver = makeDriver(F)
  const wanted = results[name as keyof typeof results][1]

  /** The failure of a method, which must come in the caller's way and as no typed error. */
  async function failure(sort: 'one' | 'many' | 'held', body: unknown, given?: unknown): Promise<unknown> {
    const method = (...options: Options<AnyCaller>) => driver.facade[sort]((given ?? options) as never, body as never)
    const outcome = await F.runOutcome((driver[sort] as typeof driver.many)(method as never, () => F.unit))
    return outcome._tag === 'Failed' ? outcome.error : outcome
  }
  const message = async (...args: Parameters<typeof failure>) => String(await failure(...args))

  test.each<['one' | 'many' | 'held', unknown, RegExp]>([
    ['one', () => 'value', /one: a method's body must return an effect of polyfx\/IO, but returned a string. Wrap/],
    ['one', async () => 1, /but returned a Promise. Wrap it as F.effect/],
    ['one', () => undefined, /Is a `return` missing/],
    ['one', () => PromiseK.of(1), /another interpreter's effect/],
    ['one', () => Stream.range(F, 0, 1), /but returned a Stream. Use `many` for that.\n {2}In: \(\) =>/],
    ['many', () => F.of(1), /many: .* a Stream of polyfx\/IO, but returned an effect. Use `one`/],
    ['many', () => [1], /but returned an array. Make one with Stream.from/],
    ['many', () => Stream.range(PromiseK, 0, 1), /Make one with the facade's F/],
    ['many', () => Resource.of(F, 1), /but returned a Resource. Use `held`/],
    ['held', () => ({}), /held: .* a Resource of polyfx\/IO, but returned an object. Make one with Resource.make/],
    ['held', Resource.of(F, 1), /held: expected a function that returns a Resource/],
  ])('%s names what is wrong with the body %#', async (sort, body, text) => {
    expect(await message(sort, body)).toMatch(text)
  })

  test.each(['one', 'many', 'held'] as const)('a throw in the body of %s is a failure', async (sort) => {
    expect(await failure(sort, () => raise(boom))).toBe(boom)
  })

  test('the options must be handed on whole', async () => {
    expect(await message('one', () => F.unit, {})).toMatch("one: expected the method's `...options` first")
  })

  test('a signal that would be ignored is refused', async () => {
    const { signal } = new AbortController()
    const hasSignal = name === 'async/await' || name === 'fp-ts'
    expect(await message('one', () => F.unit, [signal])).toMatch(
      hasSignal ? 'got the signal itself' : 'takes no signal',
    )
    if (hasSignal) expect(await message('one', () => F.unit, [{ signal: true }])).toMatch('must be an AbortSignal')
    else expect(await message('one', () => F.unit, [{ signal }])).toMatch('takes no signal. To cancel,')
  })

  test("a method can be the callback of an array's map", async () => {
    expect(await failure('one', () => F.of(1), [0, ['key']])).toEqual({ _tag: 'Completed', value: 1 })
  })

  const calling = (callback: unknown) => (_: unknown, call: (callback: unknown) => unknown) => call(callback)

  test.each(Object.entries(results).filter(([other]) => other !== name))(
    'a callback for %s is refused, and quoted',
    async (_, [callback, , described]) => {
      const text = await message('one', calling(callback))
      expect(text).toMatch(`a callback must return ${wanted}, but returned ${described}.`)
      expect(text).toMatch('\n  In: () =>')
    },
  )

  test.each([
    [undefined, `expected a callback that returns ${wanted}, but got nothing`],
    [() => 'plain', 'but returned a string'],
    [() => F.of(1), 'but returned an effect of polyfx/IO'],
    [() => raise(boom), 'boom'],
  ])('so is the callback %p', async (callback, text) => {
    expect(await message('one', calling(callback))).toMatch(text)
  })

  test('nothing is released under an async callback, of the right kind or not, and its rejection is kept', async () => {
    const { open, opened } = gate()
    let isHeld = true
    const release = F.later(() => (isHeld = false))
    const failing = failure('one', (_: unknown, call: (callback: unknown) => never) =>
      F.guarantee(
        call(() => opened.then(() => raise(boom))),
        release,
      ),
    )
    await nextTurn()
    expect(isHeld).toBe(true)
    open()
    const error = await failing
    expect([name === 'async/await' ? error : (error as Error).cause, isHeld]).toEqual([boom, false])
  })
})
