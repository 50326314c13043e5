// Every cell of the table of facades, for each kind of caller on each interpreter.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Outcome } from 'polyfx'
import type { Call, Options } from 'polyfx/facade'
import { isRaised, Local, type Raise, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { simulate } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx } from '../../../test/support/harness'
import { type AnyF, interpreters, type Make } from '../../../test/support/interpreters'
import { type AnyCaller, callers, type MakeDriver, Typed } from './callers'

const notFound = { _tag: 'NotFound' }
const boom = new Error('boom')

type Body<A> = (raise: Raise<AnyF, unknown>, call: Call<AnyCaller, AnyF, unknown>) => Fx<A>

function setUp(F: ReturnType<Make>, makeDriver: MakeDriver, log: unknown[]) {
  const driver = makeDriver(F)
  const { one, many, held } = driver.facade
  const note = (entry: unknown) => F.later(() => void log.push(entry))
  const told = (outcome: Outcome<unknown>) =>
    outcome._tag === 'Failed' && isRaised(outcome.error) ? 'Raised' : outcome._tag
  const connection = Resource.make(F, note('open'), (_, outcome) =>
    F.followedBy(F.sleep(5), note(`closed: ${told(outcome)}`)),
  )
  const method = {
    one:
      <A>(body: Body<A>) =>
      (...options: Options<AnyCaller>) =>
        one(options, (raise: Raise<AnyF, unknown>, call) => connection.use(() => body(raise, call))),
    many:
      <A>(body: Body<A>) =>
      (...options: Options<AnyCaller>) =>
        many(options, (raise: Raise<AnyF, unknown>, call) =>
          Stream.fromResource(F, connection).mapEffect(() => body(raise, call)),
        ),
    held:
      <A>(body: Body<A>) =>
      (...options: Options<AnyCaller>) =>
        held(options, (raise: Raise<AnyF, unknown>, call) =>
          connection.chain(() => Resource.lift(F, body(raise, call))),
        ),
  }
  /** Calls a method of each sort whose work is `body`, under a connection, and gives its value. */
  const calling = {
    one: <A>(body: Body<A>) => driver.one<A>(method.one(body)),
    many: <A>(body: Body<A>) => {
      let last: A
      const reading = driver.many<A>(method.many(body), (item) => F.later(() => (last = item)))
      return F.map(reading, () => last)
    },
    held: <A>(body: Body<A>) => driver.held<A, A>(method.held(body), F.of),
  }
  return { driver, note, connection, calling, ...driver.facade }
}

const table = callers.flatMap(([caller, ...rest]) =>
  interpreters.map(([name, make]) => [caller, name, make, ...rest] as const),
)

describe.each(table)('for %s, on %s', (caller, _, make, makeDriver, traits) => {
  const expectedError = (error: unknown) => failed(traits.typed ? new Typed(error) : error)

  /** Runs a scenario, and then lets any clean-up finish. The log says when the caller went on. */
  async function run<A>(scenario: (tools: ReturnType<typeof setUp>) => Fx<A>, cancelAt?: number) {
    const log: unknown[] = []
    const { outcome, reported } = await simulate(make, (F) => {
      const calling = F.guarantee(
        scenario(setUp(F, makeDriver, log)),
        F.later(() => log.push('caller')),
      )
      return F.fx(function* ($) {
        const fiber = yield* $(F.fork(calling))
        if (cancelAt !== undefined) yield* $(F.followedBy(F.sleep(cancelAt), fiber.cancel))
        const ending = yield* $(fiber.outcome)
        yield* $(F.sleep(1000))
        return ending
      })
    })
    if (outcome._tag !== 'Completed') throw new Error('The scenario did not end', { cause: outcome })
    return { outcome: outcome.value, log, reported }
  }

  /** The end of a log after a cancel. */
  const stopped = (...cleanUp: string[]) => (traits.waits ? [...cleanUp, 'caller'] : ['caller', ...cleanUp])

  describe.each(['one', 'many', 'held'] as const)('%s', (sort) => {
    test('gives its value, and closes', async () => {
      const { outcome, log, reported } = await run(({ F, calling }) => calling[sort](() => F.as(F.sleep(10), 'value')))
      expect([outcome, reported]).toEqual([completed('value'), []])
      expect(log).toContain(`closed: ${sort === 'held' ? traits.told[0] : 'Completed'}`)
    })

    test('a raise is a real one inside, and the expected error outside, after the clean-up', async () => {
      expect(await run(({ calling }) => calling[sort]((raise) => raise(notFound)))).toEqual({
        outcome: expectedError(notFound),
        log: ['open', 'closed: Raised', 'caller'],
        reported: [],
      })
    })

    test('any other failure is no typed error', async () => {
      expect(await run(({ F, calling }) => calling[sort](() => F.throwError(boom)))).toEqual({
        outcome: failed(boom),
        log: ['open', 'closed: Failed', 'caller'],
        reported: [],
      })
    })

    test('a cancel stops the work and cleans up', async () => {
      expect(await run(({ F, calling }) => calling[sort](() => F.never), 10)).toEqual({
        outcome: cancelled,
        log: ['open', ...stopped('closed: Cancelled')],
        reported: [],
      })
    })

    test('a failure that comes after the cancel is not lost', async () => {
      const { outcome, reported } = await run(
        ({ F, calling }) => calling[sort](() => F.uncancellable(() => F.followedBy(F.sleep(20), F.throwError(boom)))),
        10,
      )
      expect([...reported, ...(outcome._tag === 'Failed' ? [outcome.error] : [])]).toEqual([boom])
    })

    test('a callback gets its arguments, and gives its result', async () => {
      const { outcome } = await run(({ F, calling, driver }) => {
        const shout = driver.callback((text) => F.as(F.sleep(10), text.toUpperCase()))
        return calling[sort]((_raise, call) => call(shout, 'hello'))
      })
      expect(outcome).toEqual(completed('HELLO'))
    })

    test("a callback's typed error is raised, and its other failures are not", async () => {
      const failingWith = (error: unknown) =>
        run(({ F, calling, driver }) => {
          const callback = driver.callback(() => F.throwError(error))
          return calling[sort]((_raise, call) => call(callback, ''))
        })
      expect(await failingWith(boom)).toMatchObject({
        outcome: failed(boom),
        log: ['open', 'closed: Failed', 'caller'],
      })
      if (!traits.typed) return
      expect(await failingWith(new Typed(notFound))).toMatchObject({
        outcome: expectedError(notFound),
        log: ['open', 'closed: Raised', 'caller'],
      })
    })

    test('after a cancel, nothing is released until the callback has ended', async () => {
      const { log, reported } = await run(({ F, calling, driver, note }) => {
        // RxJS has no way to wait for a teardown.
        const tearDown = F.followedBy(F.when(traits.waits, F.sleep(20)), note('callback stopped'))
        const callback = driver.callback(() => F.onCancel(F.followedBy(F.sleep(100), note('callback done')), tearDown))
        return calling[sort]((_raise, call) => F.followedBy(call(callback, ''), F.never))
      }, 10)
      const ending = traits.stopsCallbacks ? 'callback stopped' : 'callback done'
      expect(log.filter((entry) => entry !== 'caller')).toEqual(['open', ending, 'closed: Cancelled'])
      expect(reported).toEqual([])
    })

    test('a step after the callback lets a cancel roll back, also if the callback succeeds in spite of it', async () => {
      const { outcome, log } = await run(({ F, calling, driver }) => {
        const stubborn = driver.callback(() => F.uncancellable(() => F.sleep(100)))
        return calling[sort]((_raise, call) => F.chain(call(stubborn, ''), F.of))
      }, 10)
      expect([outcome, log]).toEqual([cancelled, ['open', ...stopped('closed: Cancelled')]])
    })

    test("the work, its callback and its clean-up are in the caller's context", async () => {
      const storage = new AsyncLocalStorage<string>()
      const seen: unknown[] = []
      const { outcome } = await run(({ F, calling, driver }) => {
        const look = F.later(() => void seen.push(storage.getStore()))
        const callback = driver.callback(() => F.followedBy(F.sleep(1), look))
        const work: Body<void> = (_raise, call) =>
          F.guarantee(F.followedBy(F.followedBy(F.sleep(1), look), call(callback, '')), look)
        const request = (id: string) => F.effect(() => storage.run(id, () => F.runPromise(calling[sort](work))))
        return F.parTraverse(['a', 'b'], request)
      })
      expect(outcome._tag).toBe('Completed')
      expect(seen.sort()).toEqual(['a', 'a', 'a', 'b', 'b', 'b'])
    })

    test("the library's own Local holds across a callback", async () => {
      const { outcome } = await run(({ F, calling, driver }) => {
        const user = Local.make('nobody')
        const callback = driver.callback(() => F.sleep(1))
        return calling[sort]((_raise, call) => user.provide(F, 'ada', F.followedBy(call(callback, ''), user.get(F))))
      })
      expect(outcome).toEqual(completed('ada'))
    })
  })

  describe('a stream', () => {
    const numbers = ({ F, many, connection, note }: ReturnType<typeof setUp>, until: number) => {
      const rows = Stream.range(F, 0, until).tap((n) => F.followedBy(F.sleep(10), note(`read ${n}`)))
      return (...options: Options<AnyCaller>) =>
        many(options, () => Stream.fromResource(F, connection).chain(() => rows))
    }

    test('is read only as its items are asked for, and closed after the last has been used', async () => {
      const { log } = await run((tools) =>
        tools.driver.many(numbers(tools, 2), (n) => tools.F.followedBy(tools.F.sleep(100), tools.note(`used ${n}`))),
      )
      const paced = ['read 0', 'used 0', 'read 1', 'used 1', 'closed: Completed']
      const pushed = ['read 0', 'read 1', 'closed: Completed', 'used 0', 'used 1']
      expect(log).toEqual(['open', ...(traits.waits ? paced : pushed), 'caller'])
    })

    test('is closed when its reader fails', async () => {
      const { outcome, log, reported } = await run((tools) =>
        tools.driver.many(numbers(tools, Infinity), () => tools.F.throwError(boom)),
      )
      expect([outcome, reported]).toEqual([failed(boom), []])
      expect(log).toEqual(['open', 'read 0', ...stopped(`closed: ${traits.told[1]}`)])
    })

    test('gives its items before a raise', async () => {
      const { outcome, log } = await run(({ F, driver, many, note }) =>
        driver.many(
          (...options) =>
            many(options, (raise: Raise<AnyF, unknown>) =>
              Stream.range(F, 0, 2).concat(Stream.lift(F, raise(notFound))),
            ),
          note,
        ),
      )
      expect([outcome, log]).toEqual([expectedError(notFound), [0, 1, 'caller']])
    })

    test('loses no item when it recovers from a linked failure while its reader is busy', async () => {
      const { outcome, log } = await run(({ F, driver, many, note }) => {
        const heartbeat = Resource.linked(F, F.followedBy(F.sleep(10), F.throwError(boom)))
        const first = Stream.fromResource(F, heartbeat).chain(() =>
          Stream.from(F, ['a']).concat(Stream.lift(F, F.never)),
        )
        return driver.many(
          (...options) => many(options, () => first.handleErrorWith(() => Stream.from(F, ['b', 'c']))),
          (item) => F.followedBy(F.sleep(100), note(item)),
        )
      })
      expect([outcome._tag, log]).toEqual(['Completed', ['a', 'b', 'c', 'caller']])
    })
  })

  describe('a held thing', () => {
    const using = (use: (F: ReturnType<Make>) => Fx<unknown>, cancelAt?: number) =>
      run(
        ({ F, driver, held, connection, note }) =>
          driver.held(
            (...options) => held(options, () => connection),
            () => F.guarantee(use(F), note('use over')),
          ),
        cancelAt,
      )

    test.each([
      ['succeeds', 0, (F: ReturnType<Make>) => F.sleep(100), undefined],
      ['fails', 1, (F: ReturnType<Make>) => F.followedBy(F.sleep(100), F.throwError(boom)), undefined],
      ['is cancelled', 2, (F: ReturnType<Make>) => F.sleep(100), 10],
    ] as const)('is released once its use %s', async (_, index, use, cancelAt) => {
      const { log, reported } = await using(use, cancelAt)
      expect(log.filter((entry) => entry !== 'caller')).toEqual(['open', 'use over', `closed: ${traits.told[index]}`])
      expect([log.at(-1) === 'caller', reported]).toEqual([traits.waits, []])
    })

    test('a release that fails is not lost', async () => {
      const { outcome, reported } = await run(({ F, driver, held }) =>
        driver.held((...options) => held(options, () => Resource.make(F, F.unit, () => F.throwError(boom))), F.of),
      )
      expect([outcome, reported]).toEqual(traits.waits ? [failed(boom), []] : [completed(undefined), [boom]])
    })

    test('a linked fiber that raises reaches the caller as the error itself', async () => {
      const { outcome, reported } = await run(({ F, driver, held }) =>
        driver.held(
          (...options) =>
            held(options, (raise: Raise<AnyF, unknown>) =>
              Resource.linked(F, F.followedBy(F.sleep(10), raise(notFound))),
            ),
          () => F.sleep(100),
        ),
      )
      // A Scope's finalizer can have no typed error.
      expect([outcome, reported]).toEqual([caller === 'Effect' ? failed(notFound) : expectedError(notFound), []])
    })
  })
})
