import * as Clock from 'effect/Clock'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Random from 'effect/Random'
import * as E from 'fp-ts/Either'
import { CancelledError } from 'polyfx'
import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { type Raise, withRaise } from 'polyfx/std'
import { cancelEverywhere, explore } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx, harness } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

class Db extends Context.Service<Db, string>()('Db') {}
const boom = new Error('boom')

onEachInterpreter('fromEffect', (make) => {
  const { F, log, note, run } = harness(make)
  const say = (entry: string) => Effect.sync(() => void log.push(entry))
  const outcome = async (effect: Effect.Effect<unknown, unknown>) => (await run(fromEffect(F, effect))).outcome

  test('is lazy, and runs anew each time', async () => {
    const fa = fromEffect(F, Effect.as(Effect.delay(say('ran'), 1), 1))
    expect(log).toEqual([])
    expect(await F.runPromise(F.tupled(fa, fa))).toEqual([1, 1])
    expect(log).toEqual(['ran', 'ran'])
  })

  test('an error and a defect are failures, untouched, and an interrupt of itself is a CancelledError', async () => {
    expect(await outcome(Effect.fail(undefined))).toEqual(failed(undefined))
    expect(await outcome(Effect.die(boom))).toEqual(failed(boom))
    expect(await outcome(Effect.interrupt)).toEqual(failed(expect.any(CancelledError)))
  })

  test('`raise` takes the error, but not a defect', async () => {
    const typed = (effect: Effect.Effect<number, string>) =>
      run(withRaise(F, (raise: Raise<AnyF, string>) => fromEffect(F, effect, { raise })))
    expect((await typed(Effect.succeed(1))).outcome).toEqual(completed(E.right(1)))
    expect((await typed(Effect.fail('no'))).outcome).toEqual(completed(E.left('no')))
    expect((await typed(Effect.die(boom))).outcome).toEqual(failed(boom))
  })

  test('of several errors one is the failure, and none is lost', async () => {
    const result = await run(fromEffect(F, Effect.ensuring(Effect.fail('query'), Effect.die('close'))))
    expect(result).toMatchObject({ outcome: failed('query'), reported: ['close'] })
  })

  test('a cancel interrupts it, and waits for its finalizers before its own', async () => {
    const effect = Effect.onInterrupt(Effect.sleep('1 hour'), () => Effect.delay(say('theirs'), 10))
    const result = await run(F.onCancel(fromEffect(F, effect), note('ours')), { cancelAt: 5 })
    expect(result).toEqual({ outcome: cancelled, elapsed: 15, reported: [], pendingTimers: 0 })
    expect(log).toEqual(['theirs', 'ours'])
  })

  test('a finalizer that fails after a cancel is reported', async () => {
    const result = await run(fromEffect(F, Effect.ensuring(Effect.never, Effect.die(boom))), { cancelAt: 5 })
    expect(result).toMatchObject({ outcome: cancelled, reported: [boom] })
  })

  test('given services override the surrounding ones, and need no toEffect', async () => {
    const fa = fromEffect(F, Db, { services: Context.make(Db, 'given') })
    expect(await F.runPromise(fa)).toBe('given')
    expect(await Effect.runPromise(Effect.provideService(toEffect(F, fa), Db, 'surrounding'))).toBe('given')
  })

  test("virtual time drives its Clock and Random, and the platform's runtime leaves Effect its own", async () => {
    const effect = Effect.delay(Effect.all([Clock.currentTimeMillis, Clock.currentTimeNanos, Random.next]), '1 day')
    const random = (await run(F.random)).outcome as { value: number }
    expect(await outcome(effect)).toEqual(completed([86_400_000, 86_400_000_000_000n, random.value]))
    expect(await F.runPromise(fromEffect(F, Clock.Clock))).toBe(Effect.runSync(Clock.Clock))
  })

  test('what either side acquired is released once, in order, wherever the cancel lands', () =>
    cancelEverywhere(make, (F) => {
      const held: string[] = []
      const wrong: string[] = []
      const take = (name: string) => () => void held.push(name)
      const give = (name: string) => () => void (held.pop() === name || wrong.push(name))
      const ours = (name: string, use: Fx<void>) =>
        F.bracket(
          F.map(F.sleep(1), take(name)),
          () => use,
          () => F.map(F.sleep(1), give(name)),
        )
      const theirs = Effect.acquireUseRelease(
        Effect.delay(Effect.sync(take('middle')), 1),
        () => toEffect(F, ours('inner', F.sleep(1))),
        () => Effect.delay(Effect.sync(give('middle')), 1),
      )
      return {
        program: ours('outer', fromEffect(F, theirs)),
        invariant: () => expect([held, wrong]).toEqual([[], []]),
      }
    }))

  test('a race of Effects gives a winner and stops the loser, in any ordering', () =>
    explore(
      make,
      (F) => {
        let running = 0
        const count = (by: number) => Effect.sync(() => void (running += by))
        const side = fromEffect(
          F,
          Effect.acquireUseRelease(
            count(1),
            () => Effect.sleep(1),
            () => count(-1),
          ),
        )
        return F.map(F.race(side, side), () => running)
      },
      { runs: 20, check: (running) => running === 0 },
    ))

  test('an Effect where an effect belongs gets advice', async () => {
    await expect(F.runPromise(F.chain(F.unit, (() => Effect.void) as never))).rejects.toThrow('use fromEffect')
  })

  test.each<[RegExp, unknown, unknown]>([
    [/expected an Effect of effect 4, but got a Promise/, Promise.resolve(), undefined],
    [/expected options like/, Effect.void, Context.empty()],
    [/expected options like/, Effect.void, () => F.unit],
    [/raise must be a Raise/, Effect.void, { raise: 1 }],
    [/services must be a Context/, Effect.void, { services: {} }],
  ])('misuse fails with %s', async (message, effect, options) => {
    await expect(F.runPromise(fromEffect(F, effect as Effect.Effect<void>, options as never))).rejects.toThrow(message)
  })
})
