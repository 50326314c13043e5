import * as Identity from 'fp-ts/Identity'
import * as O from 'fp-ts/Option'
import { fromFpTs } from 'polyfx'
import { IO, makeIO, NotSynchronousError } from 'polyfx/io'
import { makeVirtualRuntime } from 'polyfx/testkit'

describe('unsafeRunSync', () => {
  it('gives the value, or throws the failure untouched', () => {
    expect(IO.unsafeRunSync(IO.of(1))).toBe(1)
    const error = new Error('mine')
    expect(() => IO.unsafeRunSync(IO.throwError(error))).toThrow(error)
  })

  it('runs long programs, fibers, races and timeouts that need no timer', () => {
    const long = IO.map(
      IO.traverse(Array.from({ length: 300_000 }), () => IO.cede),
      (all) => all.length,
    )
    expect(IO.unsafeRunSync(IO.timeout(IO.race(long, IO.never), 60_000))).toBe(300_000)
    expect(IO.unsafeRunSync(IO.race(IO.forever(IO.unit), IO.as(IO.cede, 1)))).toBe(1)
  })

  it('works within another run', async () => {
    const inner = IO.chain(IO.fork(IO.of(1)), (fiber) => fiber.join)
    expect(await IO.runPromise(IO.later(() => IO.unsafeRunSync(inner)))).toBe(1)
  })

  it('cancels a program that must wait, and throws a named error', async () => {
    const runtime = makeVirtualRuntime()
    const log: string[] = []
    const note = (entry: string) => IO.later(() => log.push(entry))
    const program = IO.guarantee(
      IO.guarantee(IO.sleep(100), note('at once')),
      IO.followedBy(IO.sleep(5), note('later')),
    )
    expect(() => makeIO(runtime).unsafeRunSync(program)).toThrow(NotSynchronousError)
    expect(log).toEqual(['at once'])
    await runtime.runUntilIdle()
    expect([log, runtime.monotonic()]).toEqual([['at once', 'later'], 5])
  })

  it('leaves a forked fiber to go on, and reports a failure that comes too late to throw', async () => {
    const runtime = makeVirtualRuntime()
    const F = makeIO(runtime)
    F.unsafeRunSync(F.fork(F.reportError('forked')))
    const late = F.uncancellable(() => F.followedBy(F.sleep(1), F.throwError('late')))
    expect(() => F.unsafeRunSync(late)).toThrow(NotSynchronousError)
    await runtime.runUntilIdle()
    expect(runtime.reported).toEqual(['forked', 'late'])
  })
})

describe('unsafeRunTimed', () => {
  it('gives Some in time, and otherwise None after the finalizers', async () => {
    const runtime = makeVirtualRuntime()
    const F = makeIO(runtime)
    const results = [F.unsafeRunTimed(F.sleep(5), 10), F.unsafeRunTimed(F.onCancel(F.never, F.sleep(3)), 10)]
    await runtime.runUntilIdle()
    expect([await Promise.all(results), runtime.monotonic()]).toEqual([[O.some(undefined), O.none], 13])
  })

  it('rejects with a failure, or with misuse', async () => {
    await expect(IO.unsafeRunTimed(IO.throwError('e'), 10)).rejects.toBe('e')
    await expect(IO.unsafeRunTimed(IO.unit, NaN)).rejects.toThrow(/^unsafeRunTimed: .*NaN/)
  })
})

test.each([null, { op: 0, a: 1 }, { op: 1, a: 1 }])(
  'a block of an eager monad inside one of IO binds %j as it is',
  (value) => {
    const Id = fromFpTs(Identity.Monad)
    const program = IO.fx(function* ($) {
      yield* $(IO.unit)
      return Id.fix(
        Id.fx(function* ($) {
          return yield* $(Id.of(value))
        }),
      )
    })
    expect(IO.unsafeRunSync(program)).toBe(value)
  },
)
