import * as E from 'fp-ts/Either'
import * as RTE from 'fp-ts/ReaderTaskEither'
import * as T from 'fp-ts/Task'
import * as TE from 'fp-ts/TaskEither'
import { fromReaderTaskEither, fromTask, fromTaskEither, toReaderTaskEither, toTask, toTaskEither } from 'polyfx/fp-ts'
import { type Raise, withRaise } from 'polyfx/std'
import { cancelled, completed, failed, type Fx, gate, harness, nextTurn, raise } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

const boom = new Error('boom')

onEachInterpreter('the bridge to Tasks', (make) => {
  const { F, log, note } = harness(make)

  test('nothing runs until it is run, and then anew each time, in both directions', async () => {
    const there = fromTaskEither(F, toTaskEither(F, note('ran')))
    const task = toTask(F, there)
    await nextTurn()
    expect(log).toEqual([])
    await task().then(task)
    expect(log).toEqual(['ran', 'ran'])
  })

  test('a Left is the failure, as are a rejection and a throw', async () => {
    expect(await F.runOutcome(fromTask(F, T.of(1)))).toEqual(completed(1))
    expect(await F.runOutcome(fromTaskEither(F, TE.right(1)))).toEqual(completed(1))
    expect(await F.runOutcome(fromTaskEither(F, TE.left(undefined)))).toEqual(failed(undefined))
    expect(await F.runOutcome(fromTaskEither(F, () => Promise.reject(boom)))).toEqual(failed(boom))
    expect(await F.runOutcome(fromTask(F, () => raise(boom)))).toEqual(failed(boom))
    expect(await F.runOutcome(fromReaderTaskEither(F, RTE.ask<string>(), 'env'))).toEqual(completed('env'))
    expect(await F.runOutcome(fromReaderTaskEither(F, RTE.left('no'), 'env'))).toEqual(failed('no'))
  })

  test('a Left keeps its type as a raise, and rolls back', async () => {
    const typed = withRaise(F, (raise: Raise<AnyF, string>) =>
      F.guaranteeCase(raise.right(fromTask(F, TE.left('no'))), ({ _tag }) => note(_tag)),
    )
    expect([await F.runPromise(typed), log]).toEqual([E.left('no'), ['Failed']])
  })

  test('a cancel stops the waiting for a Task, unless it is masked', async () => {
    const [controller, slow] = [new AbortController(), gate<E.Either<never, number>>()]
    const fa = fromTaskEither(F, () => slow.opened)
    const [plain, masked] = [fa, F.uncancellable(() => fa)].map((each) => F.runOutcome(each, controller))
    controller.abort()
    expect(await plain).toEqual(cancelled)
    slow.open(E.right(1))
    expect(await masked).toEqual(completed(1))
  })

  test('a failure is the Left, and a Right holds any value untouched', async () => {
    const thenable = Promise.resolve(1)
    expect(E.toUnion(await toTaskEither(F, F.of(thenable))().then(E.map((a) => a === thenable)))).toBe(true)
    expect(await toTaskEither(F, F.throwError(boom))()).toEqual(E.left(boom))
    await expect(toTask(F, F.throwError(boom))()).rejects.toBe(boom)
    expect(await toReaderTaskEither(F, (n: number) => F.of(n + 1))(1)()).toEqual(E.right(2))
    expect(await toReaderTaskEither(F, () => raise(boom))(1)()).toEqual(E.left(boom))
  })

  test('a signal cancels, and its reason comes after the finalizers', async () => {
    const [controller, closing] = [new AbortController(), gate()]
    const { signal } = controller
    const fa = F.onCancel(
      F.never,
      F.followedBy(
        F.effect(() => closing.opened),
        note('released'),
      ),
    )
    const tasks = [
      TE.tryCatch(toTask(F, fa, { signal }), String),
      toTaskEither(F, fa, { signal }),
      toReaderTaskEither(F, () => fa, { signal })(0),
      toReaderTaskEither(
        F,
        () => fa,
        (env: { signal: AbortSignal }) => env,
      )({ signal }),
    ]
    const ended = Promise.all(tasks.map((task) => task().then((result) => (log.push('ended'), result))))
    await nextTurn()
    controller.abort('stop')
    await nextTurn()
    expect(log).toEqual([])
    closing.open()
    expect(await ended).toEqual(Array(4).fill(E.left('stop')))
    expect(log.filter((entry) => entry === 'released')).toHaveLength(4)
  })

  test.each<[RegExp, () => Fx<unknown>]>([
    [/^chain: .*a function.*fromTaskEither/, () => F.chain(F.unit, (() => TE.right(1)) as never)],
    [
      /^fx: .*fromTaskEither/,
      () =>
        F.fx(function* ($) {
          yield* $(TE.right(1) as never)
        }),
    ],
    [/^fromTaskEither: expected a function, but got a Promise/, () => fromTaskEither(F, TE.right(1)() as never)],
    [/^fromTaskEither: expected an Either, but got 1/, () => fromTaskEither(F, T.of(1) as never)],
    [/^fromTask: a Task gives a Promise.*gave a function/, () => fromTask(F, RTE.right(1) as never)],
    [/^fromReaderTaskEither: expected a TaskEither.*a Promise/, () => fromReaderTaskEither(F, TE.right(1) as never, 0)],
    [/^toTaskEither: expected an effect/, () => fromTaskEither(F, toTaskEither(F, 1 as never))],
    [/^toReaderTaskEither: expected a function/, () => fromTaskEither(F, toReaderTaskEither(F, F.unit as never)(0))],
    [/^toReaderTaskEither: the callback must/, () => fromTaskEither(F, toReaderTaskEither(F, String as never)(0))],
  ])('misuse fails with %s', async (message, program) => {
    await expect(F.runPromise(program())).rejects.toThrow(message)
  })

  test('a missing instance is named', () => {
    expect(() => fromTaskEither(TE.right(1) as never, undefined as never)).toThrow(
      /^fromTaskEither: expected an instance/,
    )
    expect(() => toTask(F.unit as never, F.unit)).toThrow(/^toTask: expected an instance of ConcurrentEffect/)
  })
})
