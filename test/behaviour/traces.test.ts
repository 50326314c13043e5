import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import * as t from 'io-ts'
import { fn, type Binder } from 'polyfx'
import { decode, fetchJson } from 'polyfx/io-ts'
import { Queue, Resource, retry, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { collectUntil, type Fx, raise } from '../support/harness'
import { onEachInstance } from '../support/instances'
import type { AnyF } from '../support/interpreters'
import { marksIn } from '../support/marks'

const marks = marksIn(readFileSync(__filename, 'utf8'), __filename)
const marksOf = (error: unknown) => marks(String((error as Error).stack))

const server = createServer((_, reply) => reply.writeHead(503).end())
beforeAll(() => new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve)))
afterAll(() => void server.close().closeAllConnections())

onEachInstance('the stack of an error', ({ F, make, lower }) => {
  const errorOf = (fa: Fx<unknown>, runtime = {}) =>
    make(runtime)
      .runPromise(lower(fa))
      .then(
        () => raise(new Error('It succeeded')),
        (error) => error,
      )
  const inner = fn(F, function* inner($, fa: Fx<unknown>) {
    yield* $(F.cede)
    yield* $(fa) // at inner
  })
  const outer = fn(F, function* outer($, fa: Fx<unknown>) {
    yield* $(inner(fa)) // at outer
    yield* $(F.unit)
  })

  it('has each line under a handler, a pool, a retry and a request, and nothing else', async () => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    const request = fn(F, function* request($) {
      return yield* $(fetchJson(F, t.string, url)) // at request
    })
    const load = fn(F, function* load($) {
      return yield* $(retry(F, F.timeout(request(), 60_000), Schedule.recurs(1))) // at load
    })
    const handler = fn(F, function* handler($) {
      return yield* $(F.parTraverse([1], () => F.race(load(), F.never))) // at handler
    })
    const error = await errorOf(handler())
    expect(error.name).toBe('StatusError')
    expect(marksOf(error)).toEqual(['request', 'load', 'handler'])
    expect(error.stack).toMatch(/at request .*\n +at load .*\n +at handler /)
  })

  it.each([
    ['DecodeError', decode(F, t.string, 1)],
    ['QueueShutdownError', F.chain(Queue.unbounded<AnyF, 1>(F), (q) => F.parTupled(q.take, q.shutdown))],
    ['CancelledError', F.chain(F.fork(F.never), (fiber) => F.followedBy(fiber.cancel, fiber.join))],
  ])('has the lines that a %s passed', async (name, fa) => {
    const error = await errorOf(outer(fa))
    expect([error.name, marksOf(error)]).toEqual([name, ['inner', 'outer']])
  })

  it('begins where the error was made, and leaves the error as it was', async () => {
    let made: Error | undefined
    const fail = () => raise((made = new RangeError('no'))) // at fail
    const error = await errorOf(outer(F.later(fail)))
    expect(error).toBe(made)
    expect([error.message, Object.keys(error), marksOf(error)]).toEqual(['no', [], ['fail', 'inner', 'outer']])
    expect(error.stack).toMatch(/^RangeError: no\n/)
  })

  it('has a line once, when the error is made on it', async () => {
    const thrower = F.fx(function* ($) {
      yield* $(F.throwError(new Error('no'))) // at thrower
    })
    expect(marksOf(await errorOf(outer(thrower)))).toEqual(['thrower', 'inner', 'outer'])
  })

  it('has helper generators, fxEither blocks, and the line that holds a Resource', async () => {
    const broken = Resource.lift(F, decode(F, t.string, 1))
    const holder = F.fx(function* ($) {
      yield* broken.hold($) // at holder
    })
    function* helper($: Binder<AnyF>) {
      yield* $(holder) // at helper
    }
    const block = F.fxEither(function* ($) {
      yield* helper($) // at block
    })
    expect(marksOf(await errorOf(block))).toEqual(['holder', 'helper', 'block'])
  })

  it('has the lines of the blocks that wait, when it goes to reportError', async () => {
    const reported: unknown[] = []
    const badRelease = F.guarantee(F.throwError('first'), decode(F, t.string, 1))
    const forgetful = F.fork(outer(decode(F, t.string, 1)))
    const parent = F.fx(function* ($) {
      yield* $(F.tupled(forgetful, F.sleep(1)))
      yield* $(F.parTupled(outer(badRelease))) // at parent
    })
    await errorOf(parent, { reportError: (error: unknown) => reported.push(error) })
    expect(reported.map(marksOf)).toEqual([
      ['inner', 'outer', 'parent'],
      ['inner', 'outer'],
    ])
  })

  it.each<[string, (fa: Fx<unknown>, look: (error: unknown) => Fx<unknown>) => Fx<unknown>]>([
    ['handleErrorWith', (fa, look) => F.handleErrorWith(fa, look)],
    ['attempt', (fa, look) => F.chain(F.attempt(fa), (result) => look(result._tag === 'Left' && result.left))],
    ['onError', (fa, look) => F.onError(fa, look)],
    ['a release', (fa, look) => F.guaranteeCase(fa, (end) => look(end._tag === 'Failed' && end.error))],
    ['onAttempt', (fa, look) => retry(F, fa, Schedule.recurs(0), { onAttempt: ({ error }) => look(error) })],
    ['a handler in a child fiber', (fa, look) => F.timeout(F.parTupled(F.handleErrorWith(fa, look)), 60_000)],
    [
      "a stream's handler",
      (fa, look) =>
        Stream.lift(F, fa)
          .buffer(1)
          .handleErrorWith((error) => Stream.lift(F, look(error)))
          .drain(),
    ],
    [
      'a catch',
      (fa, look) =>
        F.fx(function* ($) {
          try {
            yield* $(fa)
          } catch (error) {
            yield* $(look(error))
          }
        }),
    ],
  ])('has the blocks around %s when that sees it, and no frame of polyfx', async (_, handle) => {
    const seen: unknown[] = []
    const handled = handle(decode(F, t.string, 1), (error) => F.later(() => seen.push(marksOf(error))))
    await make().runOutcome(lower(outer(handled)))
    expect(seen).toEqual([['inner', 'outer']])
  })

  it('has the line at which a block waits now, and none of a block that has ended', async () => {
    const marked = F.handleError(decode(F, t.string, 1), marksOf)
    const block = F.fx(function* ($) {
      const first = yield* $(marked) // at first
      const second = yield* $(F.followedBy(outer(F.unit), marked)) // at second
      return [first, second]
    })
    expect(
      await make().runPromise(
        lower(
          F.tupled(
            block,
            F.map(marked, (lines) => lines.includes('second')),
          ),
        ),
      ),
    ).toEqual([[['first'], ['second']], false])
  })

  it('is a plain string, which a debugger can show', async () => {
    const error = new Error('no')
    await errorOf(outer(F.throwError(error)))
    expect(Object.getOwnPropertyDescriptor(error, 'stack')).toEqual({
      value: expect.stringContaining('at outer'),
      writable: true,
      configurable: true,
      enumerable: false,
    })
  })

  it('keeps nothing of the requests that fail with it', async () => {
    const down = new Error('down')
    const request = (body: object) => (
      errorOf(
        F.fx(function* ($) {
          yield* $(F.throwError(down))
          return body
        }),
      ),
      new WeakRef(body)
    )
    const bodies = Array.from({ length: 20 }, () => request({}))
    await collectUntil(() => bodies.every((body) => !body.deref()))
    expect([bodies.filter((body) => body.deref()), down.message]).toEqual([[], 'down'])
  })

  it('is left alone when traces are off', async () => {
    const error = new Error('no')
    const { stack } = error
    expect((await errorOf(outer(F.throwError(error)), { traces: false })).stack).toBe(stack)
  })

  it.each([
    ['frozen', () => Object.freeze(new Error('no'))],
    ['sealed', () => Object.seal(new Error('no'))],
    ['fixed', () => Object.defineProperty(new Error('no'), 'stack', { value: 'mine', configurable: false })],
    ['no error', () => ({ stack: 'mine' })],
    ['no text', () => Object.assign(new Error('no'), { stack: 7 })],
  ])('is left alone if it is %s', async (_, create) => {
    const thrown = create()
    const error = await errorOf(outer(F.throwError(thrown)))
    expect(error).toBe(thrown)
    expect(String(error.stack)).toMatch(/^(Error: no\n|mine$|7$)/)
    expect(marksOf(error)).not.toContain('inner')
  })

  it.each([undefined, null, 'text'])('does not get in the way of a thrown %s', async (thrown) => {
    expect(await errorOf(outer(F.throwError(thrown)))).toBe(thrown)
  })

  it('stays short however many fibers throw the error', async () => {
    const shared = new Error('no')
    shared.stack = 'Error: no'
    await make().runPromise(lower(F.parTraverse(Array(300).fill(shared), (e) => F.attempt(outer(F.throwError(e))))))
    expect(marksOf(shared)).toEqual(['inner', 'outer'])
  })

  it('keeps the outer lines of a deep recursion', async () => {
    const deep = (n: number): Fx<unknown> => (n === 0 ? decode(F, t.string, 1) : inner(deep(n - 1)))
    expect(marksOf(await errorOf(outer(deep(200))))).toEqual(['inner', 'outer'])
  })

  it('keeps a message that ends in a stack, and a frame that is named like the run loop', async () => {
    const error = new Error('failed\n    at quoted (a.js:1:1)')
    const stack = (error.stack = `Error: ${error.message}\n    at Block.send (b.js:1:1)\n    at caller (b.js:2:1)`)
    await errorOf(inner(F.throwError(error)))
    expect(error.stack.split('\n').slice(0, -1).join('\n')).toBe(stack)
  })

  it('can be read on the way, and set, and keeps text around its frames', async () => {
    const error = new Error('one\n    at quoted (a.js:1:1)')
    error.stack = `Error: ${error.message}\n    at made (b.js:1:1)`
    const annotated = F.mapError(inner(F.throwError(error)), () => ((error.stack += '\nCaused by: c'), error))
    const block = F.fx(function* ($) {
      yield* $(annotated) // at annotating
    })
    await errorOf(block)
    expect(error.stack).toMatch(/^Error: one\n +at quoted.*\n +at made.*\n +at inner.*\n +at .*\nCaused by: c$/)
    expect(structuredClone(error.stack)).toBe(error.stack)
  })
})
