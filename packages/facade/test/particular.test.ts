// What only one kind of caller has.
import { AsyncLocalStorage } from 'node:async_hooks'
import * as Clock from 'effect/Clock'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Fiber from 'effect/Fiber'
import * as EffectStream from 'effect/Stream'
import * as TestClock from 'effect/testing/TestClock'
import * as E from 'fp-ts/Either'
import * as TE from 'fp-ts/TaskEither'
import { type EffectCaller, effectFacade } from 'polyfx/effect-ts'
import { type Call, promiseFacade } from 'polyfx/facade'
import { taskEitherFacade } from 'polyfx/fp-ts'
import { rxjsFacade } from 'polyfx/rxjs'
import { isRaised, Queue, type Raise, RaiseEscapedError, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { concat, defer, EMPTY, finalize, lastValueFrom, NEVER, of, switchMap, throwError } from 'rxjs'
import { type Fx, gate, harness, nextTurn } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

const boom = new Error('boom')

onEachInterpreter('a facade', (make) => {
  const { F, log, note } = harness(make)
  const connection = Resource.make(F, F.as(note('open'), 'connection'), (_, { _tag }) => note(_tag))
  const numbers = () => Stream.fromResource(F, connection).chain(() => Stream.range(F, 0, Infinity))

  describe('for async/await', () => {
    const { one, many, held } = promiseFacade(F)

    test("a signal that is aborted already starts nothing, and each sort rejects with the signal's reason", async () => {
      const signal = AbortSignal.abort(boom)
      await expect(one([{ signal }], () => note('ran'))).rejects.toBe(boom)
      await expect(many([{ signal }], numbers)[Symbol.asyncIterator]().next()).rejects.toBe(boom)
      await expect(held([{ signal }], () => connection)).rejects.toBe(boom)
      expect(log).toEqual([])
    })

    test('each loop is a run of its own, and a break closes it as a success', async () => {
      const items = many([], numbers)
      expect(log).toEqual([])
      for (const round of [1, 2]) for await (const item of items) if (item === round) break
      expect(log).toEqual(['open', 'Completed', 'open', 'Completed'])
    })

    test('a raise in the close after a loop is thrown as the error itself, and reported in case that is dropped', async () => {
      const reported: unknown[] = []
      const { many } = promiseFacade(make({ reportError: (error) => reported.push(error) }))
      const items = many([], (raise: Raise<AnyF, Error>) => numbers().guarantee(raise(boom)))[Symbol.asyncIterator]()
      await items.next()
      await expect(items.return?.()).rejects.toBe(boom)
      expect(reported).toEqual([boom])
    })

    test('a linked failure is reported if the body of the loop throws over it', async () => {
      const reported: unknown[] = []
      const { many } = promiseFacade(make({ reportError: (error) => reported.push(error) }))
      const lost = gate()
      const lease = Resource.linked(
        F,
        F.effect(() => lost.opened.then(() => Promise.reject(boom))),
      )
      const looping = async () => {
        for await (const item of many([], () => Stream.fromResource(F, lease).chain(numbers))) {
          lost.open()
          await nextTurn()
          throw item
        }
      }
      await expect(looping()).rejects.toBe(0)
      expect(reported).toEqual([boom])
    })

    test('a loop has the context of the call', async () => {
      const storage = new AsyncLocalStorage<string>()
      const store = F.later(() => storage.getStore())
      const items = storage.run('call', () => many([], () => Stream.lift(F, store)))
      expect(await storage.run('loop', () => items[Symbol.asyncIterator]().next())).toMatchObject({ value: 'call' })
    })

    test('an abort releases nothing that has been handed over', async () => {
      const controller = new AbortController()
      const opened = await held([{ signal: controller.signal }], () => connection)
      controller.abort()
      await nextTurn()
      expect([opened.value, log]).toEqual(['connection', ['open']])
      await Promise.all([opened.close(), opened.close()])
      expect(log).toEqual(['open', 'Completed'])
    })

    test('a raise that is kept for another call says that it has escaped', async () => {
      const kept = await one([], (raise: Raise<AnyF, Error>) => F.of({ raise }))
      await expect(one([], () => kept.raise(boom))).rejects.toThrow(RaiseEscapedError)
    })
  })

  describe('for RxJS', () => {
    const { one, held } = rxjsFacade(F)

    test("the subscriber's work with a held thing is stopped before the release", async () => {
      const working = held([], () => connection).pipe(switchMap(() => NEVER.pipe(finalize(() => log.push('stopped')))))
      const subscription = working.subscribe()
      await nextTurn()
      subscription.unsubscribe()
      await nextTurn()
      expect(log).toEqual(['open', 'stopped', 'Cancelled'])
    })

    test('each subscription calls the body anew, and none means no call', async () => {
      const counting = one([], () => F.of(log.push('body')))
      expect(log).toEqual([])
      expect([await lastValueFrom(counting), await lastValueFrom(counting)]).toEqual([1, 2])
    })

    test("a callback's Observable is run to its end", async () => {
      const second = defer(() => of(log.push('second')))
      expect(await lastValueFrom(one([], (_, call) => call(() => concat(of(0), second))))).toBe(1)
      const failing = concat(
        of(0),
        throwError(() => boom),
      )
      await expect(lastValueFrom(one([], (_, call) => call(() => failing)))).rejects.toBe(boom)
      await expect(lastValueFrom(one([], (_, call) => call(() => EMPTY)))).rejects.toThrow('completed without a value')
    })
  })

  describe('for fp-ts', () => {
    const { one, many, held } = taskEitherFacade(F)
    const unexpected = (cause: unknown) => E.left({ _tag: 'Unexpected', cause })

    test("a cancel is Unexpected, with the signal's reason", async () => {
      expect(await one([{ signal: AbortSignal.abort(boom) }], () => F.unit)()).toEqual(unexpected(boom))
    })

    test('a Left of `each` or `use` is the result, and closes as a failure', async () => {
      expect(await many([], numbers)((n) => (n < 2 ? TE.right(n) : TE.left('enough')))()).toEqual(E.left('enough'))
      expect(await held([], () => connection)(() => TE.left('no'))()).toEqual(E.left('no'))
      expect(log).toEqual(['open', 'Failed', 'open', 'Failed'])
    })

    test('nothing is opened for an `each` that is no function', async () => {
      const result = await many([], numbers)(undefined as never)()
      expect([result, log]).toEqual([unexpected(expect.any(TypeError)), []])
    })

    test('the Unexpected of a nested call is a failure again, and a look-alike is raised whole', async () => {
      const through = (task: TE.TaskEither<unknown, unknown>) =>
        one([], (_: Raise<AnyF, unknown>, call) =>
          F.mapError(
            call<[], unknown, unknown>(() => task),
            (error) => (log.push(isRaised(error)), error),
          ),
        )()
      const own = { _tag: 'Unexpected', cause: boom, status: 500 }
      expect(await through(one([], () => F.throwError(boom)))).toEqual(unexpected(boom))
      expect(await through(TE.left(own))).toEqual(E.left(own))
      expect(log).toEqual([false, true])
    })

    test.each([() => 1, async () => 1])('%p is no TaskEither', async (task) => {
      const result = await one([], (_, call) => call(() => task as never))()
      expect(result).toMatchObject(unexpected({ message: expect.stringMatching('must return a TaskEither') }))
    })
  })

  describe('for Effect', () => {
    class User extends Context.Service<User, string>()('User') {}
    type Body<A> = (call: Call<EffectCaller, AnyF, never, User>) => Fx<A>
    const { one, many, held } = effectFacade(F)
    const sorts = {
      one: <A>(body: Body<A>) => one<A, never, User>([], (_, call) => body(call)),
      many: <A>(body: Body<A>) =>
        many<A, never, User>([], (_, call) => Stream.lift(F, body(call))).pipe(
          EffectStream.runCollect,
          Effect.map(([item]) => item),
        ),
      held: <A>(body: Body<A>) => Effect.scoped(held<A, never, User>([], (_, call) => Resource.lift(F, body(call)))),
    }
    const look = () =>
      Effect.all([User, Clock.currentTimeMillis, Effect.map(Effect.orDie(Effect.currentSpan), ({ name }) => name)])

    test.each(Object.entries(sorts))(
      "a callback in a fork of %s has the caller's services, clock and span",
      (_, sort) =>
        Effect.gen(function* () {
          const method = sort((call) => F.chain(F.fork(F.followedBy(F.sleep(60_000), call(look))), ({ join }) => join))
          const fiber = yield* Effect.forkChild(Effect.withSpan(Effect.provideService(method, User, 'ada'), 'request'))
          yield* TestClock.adjust('1 minute')
          expect(yield* Fiber.join(fiber)).toEqual(['ada', 60_000, 'request'])
        }).pipe(Effect.provide(TestClock.layer()), Effect.runPromise),
    )

    test("a callback that a shared worker runs has its own caller's services, and nothing of the worker's", async () => {
      const jobs = await F.runPromise(Queue.unbounded<AnyF, Fx<unknown>>(F))
      const working = Effect.withSpan(
        sorts.one(() => F.flatten(jobs.take)),
        'another request',
      )
      const worker = Effect.runPromise(Effect.provideService(working, User, 'worker'))
      const offering = sorts.one((call) =>
        jobs.offer(call(() => Effect.all([User, Effect.isSuccess(Effect.currentSpan)]))),
      )
      await Effect.runPromise(Effect.provideService(offering, User, 'ada'))
      expect(await worker).toEqual(['ada', false])
    })
  })
})
