import * as E from 'fp-ts/Either'
import { fromObservable, makeObservableK, ObservableK, StreamK, toObservable } from 'polyfx/rxjs'
import { makeVirtualRuntime } from 'polyfx/testkit'
import * as Rx from 'rxjs'
import { TestScheduler } from 'rxjs/testing'
import { cancelled, completed, failed, type Fx, harness, nextTurn, raise } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'

const notifications = (source: Rx.Observable<unknown>) =>
  Rx.firstValueFrom(
    source.pipe(
      Rx.materialize(),
      Rx.map((n) => (n.kind === 'C' ? '|' : n.kind === 'N' ? n.value : { error: n.error })),
      Rx.toArray(),
    ),
  )

onEachInterpreter('toObservable', (make) => {
  const { F, log, slowNote } = harness(make)

  it('is cold, emits once and completes', async () => {
    const source = toObservable(
      F,
      F.later(() => log.push('ran')),
    )
    expect(log).toEqual([])
    expect([await notifications(source), await notifications(source)]).toEqual([
      [1, '|'],
      [2, '|'],
    ])
  })

  it('stops at the next step after an unsubscription within the first ones', async () => {
    const stop = new Rx.Subject<void>()
    const steps = F.tupled(
      F.later(() => stop.next()),
      F.later(() => log.push('went on')),
    )
    const program = F.onCancel(
      steps,
      F.later(() => log.push('cancelled')),
    )
    expect(await notifications(toObservable(F, program).pipe(Rx.takeUntil(stop)))).toEqual(['|'])
    await nextTurn()
    expect(log).toEqual(['cancelled'])
  })

  it.each([undefined, 0, ''])('errors with exactly %p', async (error) => {
    expect(await notifications(toObservable(F, F.throwError(error)))).toEqual([{ error }])
  })

  it('on unsubscribing finishes the inner release, then the outer, and reports their errors', async () => {
    const runtime = makeVirtualRuntime()
    const holding = (name: string, ms: number, use: Fx<unknown>) =>
      F.bracket(
        F.unit,
        () => use,
        () => F.followedBy(slowNote(ms, name), F.throwError(name)),
      )
    toObservable(make(runtime), holding('outer', 1, holding('inner', 10, F.never)))
      .subscribe()
      .unsubscribe()
    await runtime.runUntilIdle()
    expect([log, runtime.reported, runtime.monotonic()]).toEqual([['inner', 'outer'], ['inner', 'outer'], 11])
  })

  it('reports a failure that comes after the subscriber has left', async () => {
    const runtime = makeVirtualRuntime()
    const late = F.uncancellable(() => F.followedBy(F.sleep(1), F.throwError('late')))
    toObservable(make(runtime), late).subscribe().unsubscribe()
    await runtime.runUntilIdle()
    expect(runtime.reported).toEqual(['late'])
  })
})

onEachInterpreter('fromObservable', (make) => {
  const { F, log, note, run } = harness(make)
  const outcomeOf = async (source: Rx.Observable<unknown>) =>
    (await run(fromObservable(F, source), { cancelAt: 1 })).outcome

  it('fails on an empty or failing source, and takes undefined as a value', async () => {
    expect(await outcomeOf(Rx.EMPTY)).toEqual(failed(expect.any(Rx.EmptyError)))
    expect(await outcomeOf(Rx.throwError(() => undefined))).toEqual(failed(undefined))
    expect(await outcomeOf(Rx.of(undefined))).toEqual(completed(undefined))
  })

  it('takes the first value of an endless synchronous source, and stops it', async () => {
    expect(await outcomeOf(Rx.range(1, Infinity).pipe(Rx.tap((n) => log.push(n))))).toEqual(completed(1))
    expect(log).toEqual([1])
  })

  it('unsubscribes before the program goes on, and on a cancel', async () => {
    const subject = new Rx.Subject<number>()
    const source = subject.pipe(Rx.finalize(() => log.push('unsubscribed')))
    const done = F.runPromise(F.chain(fromObservable(F, source), note))
    subject.next(1)
    await done
    expect(await outcomeOf(source)).toEqual(cancelled)
    expect([log, subject.observed]).toEqual([['unsubscribed', 1, 'unsubscribed'], false])
  })

  it('names what is not an Observable', async () => {
    await expect(F.runPromise(fromObservable(F, Promise.resolve() as never))).rejects.toThrow(
      /^fromObservable: .*Promise/,
    )
  })
})

describe('ObservableK', () => {
  it('takes its time from a scheduler, to the marble', () => {
    const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected))
    const F = makeObservableK({ scheduler })
    scheduler.run(({ expectObservable }) => {
      const late = F.timeoutTo(F.never, 20, F.monotonic)
      expectObservable(toObservable(F, F.race(F.sleep(50), late))).toBe('20ms (a|)', { a: 20 })
      expectObservable(toObservable(F, F.as(F.sleep(2 ** 31 + 5), 'x'))).toBe(`${2 ** 31 + 5}ms (x|)`)
    })
  })

  it('sleeps 30 days on asyncScheduler, and leaves no timer', async () => {
    jest.useFakeTimers()
    const F = makeObservableK({ scheduler: Rx.asyncScheduler })
    const days30 = 30 * 86_400_000
    const began = Date.now()
    const woke = F.runPromise(F.followedBy(F.sleep(days30), F.now))
    await jest.advanceTimersByTimeAsync(days30)
    expect([(await woke) - began, jest.getTimerCount()]).toEqual([days30, 0])
    jest.useRealTimers()
  })

  it('names a scheduler that is none', () => {
    expect(() => makeObservableK({ scheduler: {} as never })).toThrow(/RxJS scheduler/)
  })

  it('has effects that are cold Observables', async () => {
    const { fx, cede, throwError, onCancel, never, later } = ObservableK
    const asObservable = (fa: ObservableK<unknown>) => (Rx.isObservable(fa) ? fa : Rx.EMPTY)
    const one = fx(function* ($) {
      yield* $(cede)
      return 1
    })
    expect(await notifications(asObservable(one))).toEqual([1, '|'])
    expect(await notifications(asObservable(throwError('e')))).toEqual([{ error: 'e' }])
    const finalizer = jest.fn()
    asObservable(onCancel(never, later(finalizer)))
      .subscribe()
      .unsubscribe()
    await ObservableK.runPromise(cede)
    expect(finalizer).toHaveBeenCalledTimes(1)
  })
})

describe('StreamK', () => {
  const { lift, fix, chain, of, fx, handleError } = StreamK
  const doubled = (source: Rx.Observable<number>) =>
    fix(
      fx(function* ($) {
        return 2 * (yield* $(lift(source)))
      }),
    )

  it('chains every value in order', async () => {
    const slowFirst = (n: number) => lift(Rx.of(n, -n).pipe(n === 1 ? Rx.observeOn(Rx.asapScheduler) : Rx.identity))
    expect(await notifications(fix(chain(lift(Rx.of(1, 2)), slowFirst)))).toEqual([1, -1, 2, -2, '|'])
  })

  it('recovers after the values that came', async () => {
    const source = Rx.concat(
      Rx.of(1),
      Rx.throwError(() => 'e'),
    )
    expect(await notifications(fix(handleError(lift(source), String)))).toEqual([1, 'e', '|'])
    expect(await notifications(doubled(source))).toEqual([2, { error: 'e' }])
  })

  it('keeps a failure behind the values that came before it', async () => {
    const source = lift(
      Rx.concat(
        Rx.of(1, 2),
        Rx.throwError(() => 'e'),
      ),
    )
    const slow = chain(source, (n) => lift(Rx.of(n).pipe(Rx.observeOn(Rx.asapScheduler))))
    expect(await notifications(fix(slow))).toEqual([1, 2, { error: 'e' }])
  })

  it.each([Rx.identity, Rx.observeOn(Rx.asapScheduler)])('loops depth first, 20,000 deep (%#)', async (timing) => {
    const step = (n: number) => (n === 20_000 ? Rx.of(E.right(n)) : Rx.of(E.left(n + 1), E.right(n)))
    const loop = StreamK.tailRecM(0, (n) => lift(timing(step(n)) as Rx.Observable<E.Either<number, number>>))
    expect(await notifications(fix(loop))).toEqual([...Array.from({ length: 20_001 }, (_, i) => 20_000 - i), '|'])
  })

  it('stops a loop when its subscriber leaves, and fails it on a throw', async () => {
    const endless = StreamK.tailRecM(0, () => lift(Rx.range(0, Infinity).pipe(Rx.map(E.right))))
    expect(await notifications(fix(endless).pipe(Rx.take(2)))).toEqual([0, 1, '|'])
    const thrower = StreamK.tailRecM(0, (n) => (n < 100 ? of(E.left(n + 1)) : raise('e')))
    expect(await notifications(fix(thrower))).toEqual([{ error: 'e' }])
  })

  it('passes a scheduler or a Promise as a value', async () => {
    for (const value of [Rx.asyncScheduler, Promise.resolve()]) {
      expect((await notifications(fix(of(value))))[0]).toBe(value)
    }
  })

  it('runs fx anew for each subscriber, and fails on a second value, naming chain', async () => {
    const one = doubled(Rx.of(1))
    expect([await notifications(one), await notifications(one)]).toEqual([
      [2, '|'],
      [2, '|'],
    ])
    expect(await notifications(doubled(Rx.EMPTY))).toEqual(['|'])
    expect(await notifications(doubled(Rx.of(1, 2)))).toMatchObject([
      2,
      { error: { message: expect.stringContaining('chain') } },
    ])
  })

  it('names a callback that returns a Promise', async () => {
    const source = fix(chain(of(1), (async () => 1) as never))
    await expect(Rx.firstValueFrom(source)).rejects.toThrow(/^chain: .*a Promise/)
  })
})

test('a bridge that is called without its instance says so', () => {
  const [effect, source] = [ObservableK.of(1), Rx.of(1)]
  expect(() => toObservable(effect as never, effect)).toThrow('toObservable: expected an instance of ConcurrentEffect')
  expect(() => fromObservable(source as never, source)).toThrow('fromObservable: expected an instance of Async')
})
