import { inspect } from 'node:util'
import * as E from 'fp-ts/Either'
import * as TE from 'fp-ts/TaskEither'
import { fromFpTs } from 'polyfx'
import { StreamK } from 'polyfx/rxjs'
import {
  catchRaise,
  isRaised,
  Queue,
  type Raise,
  type RaiseAll,
  RaiseEscapedError,
  readerT,
  Resource,
  retry,
  Schedule,
  withRaise,
  withRaiseAll,
} from 'polyfx/std'
import { cancelEverywhere, explore } from 'polyfx/testkit'
import { lastValueFrom, of, toArray } from 'rxjs'
import { cancelled, completed, failed, type Fx, harness } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'

type R = Raise<AnyF, unknown>
type All = RaiseAll<AnyF, string>
const boom = new Error('boom')

onEachInterpreter('withRaise', (make) => {
  const { F, log, note, slowNote, run } = harness(make)
  const outcome = async (fa: Fx<unknown>) => (await run(fa)).outcome
  const raised = (body: (raise: R) => Fx<unknown>) => outcome(withRaise(F, body))

  test('gives a Right of the result, or a Left of the very error, and skips the rest', async () => {
    expect(await raised(() => F.of(1))).toEqual(completed(E.right(1)))
    for (const error of [undefined, boom, ['a', 'b']]) {
      const result = await F.runPromise(withRaise(F, (raise: R) => F.followedBy(raise(error), note('after'))))
      expect(E.isLeft(result) && result.left).toBe(error)
    }
    expect(log).toEqual([])
  })

  test('raise.either and raise.right unwrap an Either', async () => {
    expect(await raised((raise) => raise.either(E.right(1)))).toEqual(completed(E.right(1)))
    expect(await raised((raise) => raise.either(E.left('no')))).toEqual(completed(E.left('no')))
    expect(await raised((raise) => raise.right(F.of(E.right(1))))).toEqual(completed(E.right(1)))
    expect(await raised((raise) => raise.right(F.of(E.left('no'))))).toEqual(completed(E.left('no')))
  })

  test('other failures stay failures, and a cancel stays a cancel', async () => {
    expect(await raised(() => F.throwError(boom))).toEqual(failed(boom))
    expect(await raised(() => F.throwError(undefined))).toEqual(failed(undefined))
    const waiting = withRaise(F, () => F.never)
    expect((await run(waiting, { cancelAt: 1 })).outcome).toEqual(cancelled)
  })

  test('a transaction rolls back, in bracketCase, in fx and as a Resource', async () => {
    const end = (_: unknown, { _tag }: { _tag: string }) => note(_tag)
    await raised((raise) => F.bracketCase(F.unit, () => raise('no'), end))
    await raised((raise) =>
      F.fx(function* ($) {
        yield* $.bracket(F.unit, end)
        yield* $(raise('no'))
      }),
    )
    await raised((raise) => Resource.make(F, F.unit, end).use(() => raise('no')))
    expect(log).toEqual(['Failed', 'Failed', 'Failed'])
  })

  test('parTraverse starts nothing after the first raise, and waits for the rest to clean up', async () => {
    const items = Array.from({ length: 100 }, (_, i) => i)
    const item = (raise: R, i: number) =>
      F.followedBy(note(i), i === 0 ? F.followedBy(F.sleep(1), raise(i)) : F.onCancel(F.never, slowNote(5, 'stopped')))
    const result = await run(
      withRaise(F, (raise: R) => F.parTraverse(items, (i) => item(raise, i), { concurrency: 2 })),
    )
    expect(result).toMatchObject({ outcome: completed(E.left(0)), elapsed: 6, reported: [] })
    expect(log).toEqual([0, 1, 'stopped'])
  })

  test('retry tries again after a raise, unless its policy says not to', async () => {
    const tries = async (policy: Schedule<unknown, unknown>) => {
      log.length = 0
      const result = await raised((raise) => retry(F, F.followedBy(note('try'), raise('busy')), policy))
      expect(result).toEqual(completed(E.left('busy')))
      return log.length
    }
    expect(await tries(Schedule.recurs(2))).toBe(3)
    expect(await tries(Schedule.recurs(2).untilInput(isRaised))).toBe(1)
    expect(await tries(Schedule.recurs(2).whileInput((e) => isRaised(e) && e.error === 'busy'))).toBe(3)
  })

  test('an inner withRaise lets the raise of an outer one pass, also in a recursion of one effect', async () => {
    expect(await raised((outer) => withRaise(F, () => outer('outer')))).toEqual(completed(E.left('outer')))
    const raises: R[] = []
    const nested: Fx<unknown> = withRaise(F, (raise: R) => (raises.push(raise) < 3 ? nested : raises[1]!('second')))
    expect(await outcome(nested)).toEqual(completed(E.right(E.left('second'))))
  })

  test('a raise in flight is no Error, and gets no stack, also in a block', async () => {
    const inBlock = (raise: R) =>
      F.fx(function* ($) {
        yield* $(raise('no'))
      })
    await raised((raise) => F.onError(inBlock(raise), note))
    expect(log[0]).toMatchObject({ error: 'no' })
    expect([log[0] instanceof Error, 'stack' in (log[0] as object)]).toEqual([false, false])
  })

  test('a raise that is run after its withRaise says that it escaped, however that ended', async () => {
    for (const ending of [F.unit, F.throwError(boom), F.never]) {
      let kept!: Fx<never>
      const first = withRaise(F, (raise: R) => ((kept = raise('late')), ending))
      await run(first, { cancelAt: 1 })
      expect(await outcome(kept)).toEqual(failed(expect.any(RaiseEscapedError)))
      expect(await raised(() => kept)).toMatchObject({
        error: { cause: 'late', message: expect.stringMatching(/escaped its withRaise/) },
      })
    }
  })

  test('a fiber may raise if it is joined, and otherwise the report says what happened', async () => {
    const joined = await raised((raise) => F.chain(F.fork(raise('no')), (fiber) => fiber.join))
    expect(joined).toEqual(completed(E.left('no')))
    const { reported } = await run(withRaise(F, (raise: R) => F.followedBy(F.fork(raise('lost')), F.sleep(1))))
    expect(reported.map((report) => inspect(report))).toEqual([expect.stringMatching(/escaped.*lost/s)])
    expect(String(reported[0])).toMatch(/escaped/)
  })

  test('a raise that was stored, and is rethrown in a later withRaise, has escaped', async () => {
    const stored = await F.runPromise(withRaise(F, (raise: R) => F.attempt(raise('old'))))
    expect(await raised(() => F.fromEither(E.flatten(stored)))).toEqual(failed(expect.any(RaiseEscapedError)))
  })

  test('a cancel never drops an item that was taken', () =>
    cancelEverywhere(make, (F) =>
      F.fx(function* ($) {
        const queue = yield* $(Queue.unbounded<AnyF, E.Either<string, number>>(F))
        yield* $(queue.offer(E.right(1)))
        return {
          program: withRaiseAll(F, (raise: All) => raise.all([raise.right(queue.take)])),
          invariant: ({ _tag }) => F.map(queue.size, (size) => size === (_tag === 'Completed' ? 0 : 1)),
        }
      }),
    ))

  test('a raise outlives a pending cancel, also through an inner withRaise', async () => {
    const late = (raise: R) => F.uncancellable(() => F.followedBy(F.sleep(10), raise('late')))
    const program = withRaise(F, (outer: R) => withRaise(F, () => late(outer)))
    expect((await run(program, { cancelAt: 1 })).outcome).toEqual(completed(E.left('late')))
  })

  test('runs of one effect that overlap each get their own raise', () =>
    explore(
      make,
      (F) => {
        let runs = 0
        const one = withRaise(F, (raise: R) => F.followedBy(F.cede, raise(runs++)))
        return F.parTupled(one, one, one)
      },
      { runs: 20, check: (results) => expect(new Set(results)).toEqual(new Set([0, 1, 2].map(E.left))) },
    ))

  test('works through readerT', async () => {
    const Reader = readerT<string>()(F)
    const program = withRaise(Reader, (raise: Raise<typeof Reader.URI, string>) => Reader.chain(Reader.ask, raise))
    expect(await outcome(Reader.provide(program, 'env'))).toEqual(completed(E.left('env')))
  })

  test('catchRaise handles one kind after the finalizers, and passes on the rest', async () => {
    const handled = (error: string) =>
      raised((outer) =>
        catchRaise(
          F,
          (raise: Raise<AnyF, string>) => F.guarantee(raise(error), note('released')),
          (e) => (e === 'sold out' ? F.as(note('handled'), 'reordered') : outer(e)),
        ),
      )
    expect(await handled('sold out')).toEqual(completed(E.right('reordered')))
    expect(await handled('no credit')).toEqual(completed(E.left('no credit')))
    expect(await outcome(catchRaise(F, () => F.throwError(boom), note))).toEqual(failed(boom))
    expect(log).toEqual(['released', 'handled', 'released'])
  })

  test('raise.all gathers every error in order, through nesting, and stops what follows', async () => {
    const form = (raise: All) =>
      raise.all({ a: raise('a'), ok: note('ran'), list: raise.all([raise('b'), raise('c')]) })
    const program = withRaiseAll(F, (raise: All) => F.followedBy(form(raise), note('after')))
    expect(await outcome(program)).toEqual(completed(E.left(['a', 'b', 'c'])))
    expect(await outcome(withRaiseAll(F, (raise: All) => raise('one')))).toEqual(completed(E.left(['one'])))
    expect(log).toEqual(['ran'])
  })

  test('raise.all keeps the shape of its results, and takes any number', async () => {
    const shaped = withRaiseAll(F, (raise) => raise.all({ a: F.of([1]), b: raise.all([F.of([2])]), c: raise.all([]) }))
    expect(await outcome(shaped)).toEqual(completed(E.right({ a: [1], b: [[2]], c: [] })))
    const many = withRaiseAll(F, (raise: All) => raise.all([raise.all(Array(150_000).fill(raise('e')))]))
    expect(await F.runPromise(F.map(many, (result) => E.isLeft(result) && result.left.length))).toBe(150_000)
  })

  test('raise.all stops at any other failure, and at an outer raise', async () => {
    const stopped = (stop: Fx<never>) => withRaiseAll(F, (raise: All) => raise.all([raise('a'), stop, note('ran')]))
    expect(await outcome(stopped(F.throwError(boom)))).toEqual(failed(boom))
    expect(await raised((outer) => stopped(outer('outer')))).toEqual(completed(E.left('outer')))
    expect(log).toEqual([])
  })

  test.each<[RegExp, () => Fx<unknown>]>([
    [/^withRaise: expected a function, but got an effect/, () => withRaise(F, F.unit as never)],
    [/^withRaise: the callback must return an effect.*a Promise/, () => withRaise(F, (async () => 1) as never)],
    [/^catchRaise: expected a function, but got nothing/, () => catchRaise(F, () => F.unit, undefined as never)],
    [/^catchRaise: the callback must return an effect/, () => catchRaise(F, (r: R) => r(1), (() => 1) as never)],
    [/^raise.either: expected an Either, but got 1/, () => withRaise(F, (r) => r.either(1 as never))],
    [/^raise.right: expected an effect/, () => withRaise(F, (r) => r.right(E.right(1) as never))],
    [/^raise.right: expected an Either, but got 1/, () => withRaise(F, (r) => r.right(F.of(1 as never)))],
    [/^raise.all: expected an effect/, () => withRaiseAll(F, (r) => r.all([1] as never))],
    [/^raise.all: expected a record of effects/, () => withRaiseAll(F, (r) => r.all(F.unit as never))],
  ])('misuse fails with %s', async (message, program) => {
    await expect(F.runPromise(program())).rejects.toThrow(message)
  })
})

describe('withRaise, on a mere MonadError', () => {
  test('works on Either and TaskEither', async () => {
    const [Eager, Lazy] = [fromFpTs(E.MonadThrow), fromFpTs(TE.MonadThrow)]
    const gathered = withRaiseAll(Eager, (raise: RaiseAll<'Either', number>) => raise.all([raise(1), raise(2)]))
    expect(Eager.fix(gathered)).toEqual(E.right(E.left([1, 2])))
    const raised = withRaise(Lazy, (raise: Raise<'TaskEither', number>) => raise.right(Lazy.of(E.left(1))))
    expect(await Lazy.fix(raised)()).toEqual(E.right(E.left(1)))
  })

  test('a stream may raise after its first value', async () => {
    const checked = withRaise(StreamK, (raise: Raise<typeof StreamK.URI, number>) =>
      StreamK.chain(StreamK.lift(of(1, 2, 3)), (n) => (n === 2 ? raise(n) : StreamK.of(n))),
    )
    expect(await lastValueFrom(StreamK.fix(checked).pipe(toArray()))).toEqual([E.right(1), E.left(2)])
  })

  test('throws if the instance is left out', () => {
    expect(() => withRaise((() => 1) as never, undefined as never)).toThrow(
      /^withRaise: expected an instance of MonadError/,
    )
  })
})
