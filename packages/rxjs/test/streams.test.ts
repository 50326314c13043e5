import { BufferFullError, type ObservableBufferOptions, streamFromObservable, streamToObservable } from 'polyfx/rxjs'
import { Stream } from 'polyfx/stream'
import { cancelEverywhere } from 'polyfx/testkit'
import * as Rx from 'rxjs'
import { gate } from '../../../test/support/harness'
import { boom, onEveryRunner, onEverySubject } from '../../stream/test/support'

onEverySubject('streamFromObservable', ({ F, make, lower, log, items }) => {
  const roomy: ObservableBufferOptions = { capacity: Infinity, whenFull: 'fail' }
  const burst = (whenFull: ObservableBufferOptions['whenFull']) =>
    items(streamFromObservable(F, Rx.of(1, 2, 3, 4), { capacity: 2, whenFull }))

  test('a full buffer does what it was told to', async () => {
    expect(await burst('dropOldest')).toEqual([3, 4])
    expect(await burst('dropNewest')).toEqual([1, 2])
    expect(await burst('fail')).toEqual([1, 2, { error: new BufferFullError(2) }])
  })

  test('an endless source that never pauses is stopped by a full buffer', async () => {
    const flood = streamFromObservable(F, Rx.range(0, Infinity), { capacity: 1, whenFull: 'fail' })
    expect(await items(flood)).toEqual([0, { error: expect.any(BufferFullError) }])
  })

  test('an error comes after the values, and is reported if it is never reached', async () => {
    const failing = streamFromObservable(
      F,
      Rx.concat(
        Rx.of(1, 2),
        Rx.throwError(() => boom),
      ),
      roomy,
    )
    expect(await items(failing)).toEqual([1, 2, { error: boom }])
    expect(await items(failing.take(1), [boom])).toEqual([1])
  })

  test('it follows a live source, and has unsubscribed before what comes next', async () => {
    const live = Rx.interval(1).pipe(Rx.finalize(() => log.push('unsubscribed')))
    const two = streamFromObservable(F, live, roomy).take(2)
    await make().runPromise(
      lower(
        two
          .concat(two)
          .map((n) => log.push(n))
          .drain(),
      ),
    )
    expect(log).toEqual([0, 1, 'unsubscribed', 0, 1, 'unsubscribed'])
  })

  test('no subscription is left, wherever it is cancelled', async () => {
    const points = await cancelEverywhere(make, () => {
      const subject = new Rx.BehaviorSubject(1)
      return { program: lower(streamFromObservable(F, subject, roomy).drain()), invariant: () => !subject.observed }
    })
    expect(points).toBeGreaterThan(3)
  })

  test('misuse names its cause', async () => {
    const problem = async (source: unknown, options: unknown) =>
      String(Object((await items(streamFromObservable(F, source as never, options as never)))[0]).error)
    expect(await problem([1], roomy)).toContain('expected an Observable, but got an array')
    expect(await problem(Rx.EMPTY, undefined)).toContain("whenFull: 'fail' | 'dropOldest' | 'dropNewest'")
    expect(await problem(Rx.EMPTY, { ...roomy, capacity: 0 })).toContain('capacity must be a whole number')
  })
})

onEveryRunner('streamToObservable', ({ make, log, of, fail, held, counted }) => {
  const F = make()
  const all = (source: Rx.Observable<unknown>) => Rx.lastValueFrom(source.pipe(Rx.toArray()))

  test('each subscriber has a run of its own, which is closed before it ends', async () => {
    const source = streamToObservable(F, held('a', 1).concat(of('b')))
    expect([await all(source), await all(source), log.length]).toEqual([['a', 'b'], ['a', 'b'], 4])
    const failing = streamToObservable(F, of(1).concat(fail(boom)))
    expect(await all(failing.pipe(Rx.catchError((error) => Rx.of(error))))).toEqual([1, boom])
  })

  test('unsubscribing stops an endless stream at once, and closes an idle one', async () => {
    expect(await all(streamToObservable(F, counted).pipe(Rx.take(2)))).toEqual([0, 1])
    expect(log).toEqual([0, 1])
    const [waiting, closed] = [gate(), gate<string>()]
    const silent = Stream.lift(
      F,
      F.async(() => waiting.open()),
    )
    const idle = silent.guaranteeCase(({ _tag }) => F.later(() => closed.open(_tag)))
    await all(streamToObservable(F, idle).pipe(Rx.takeUntil(waiting.opened)))
    expect(await closed.opened).toBe('Cancelled')
  })

  test('misuse names its cause', async () => {
    await expect(all(streamToObservable(F, F.unit as never))).rejects.toThrow('streamToObservable: expected a Stream')
  })
})
