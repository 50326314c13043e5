// What crosses between a task and its caller. None of it depends on the interpreter.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type * as timers from 'node:timers'
import { types } from 'node:util'
import { type IO, makeIO, type URI } from 'polyfx/io'
import { WorkerPool } from 'polyfx/node'
import { Resource } from 'polyfx/std'

type Tasks = typeof import('./fixtures/tasks.mjs')
type Pool = WorkerPool<URI, Tasks>

const reported: unknown[] = []
const F = makeIO({ reportError: (error) => reported.push(error) })
const pool = WorkerPool.make<Tasks>()(F, join(__dirname, 'fixtures/tasks.mjs'), { threads: 1 })
const withPool = <A>(use: (pool: Pool) => IO<A>) => F.runPromise(pool.use(use))
const shared = () => new Int32Array(new SharedArrayBuffer(8))
const until = (condition: () => boolean): IO<void> =>
  F.defer(() => (condition() ? F.unit : F.followedBy(F.sleep(1), until(condition))))

afterEach(() => {
  jest.restoreAllMocks()
  expect(reported.splice(0)).toEqual([])
})

describe('what a task throws', () => {
  let open: Awaited<ReturnType<typeof Resource.open<URI, Pool>>>
  beforeAll(async () => (open = await Resource.open(F, pool)))
  afterAll(() => open.close())
  const raised = (kind: string) => F.runPromise(open.value.run('raise', kind)).then(Promise.reject, (error) => error)

  test("keeps Node's own fields, and the stack of the thread", async () => {
    const stack = expect.stringContaining('tasks.mjs')
    expect(await raised('system')).toMatchObject({ code: 'ENOENT', syscall: 'open', path: '/no/such/file', stack })
  })

  test('keeps the name, message and plain fields of a class of its own, down the causes', async () => {
    const error = await raised('custom')
    expect(error).toBeInstanceOf(RangeError)
    expect(error).toMatchObject({ name: 'QuotaError', message: 'over', cause: { message: 'inner', status: 429 } })
    expect(Object.keys(error)).toEqual(['used'])
    expect([error.used.bytes, error.used.at.getTime()]).toEqual([7n, 0])
  })

  test.each([
    ['timeout', { name: 'TimeoutError', message: 'too late', code: 23 }],
    ['copy', { name: 'DataCloneError' }],
    ['aggregate', { name: 'AggregateError', message: 'several', errors: [{ name: 'QuotaError' }, 2] }],
  ])('%s arrives as itself', async (kind, expected) => expect(await raised(kind)).toMatchObject(expected))

  test('may be its own cause', async () => {
    const error = await raised('cycle')
    expect(error.cause).toBe(error)
  })

  test.each([
    ['null', null],
    ['undefined', undefined],
    ['empty', {}],
  ])('%s is a failure like any other', async (kind, left) => {
    expect(await F.runPromise(F.attempt(open.value.run('raise', kind)))).toEqual({ _tag: 'Left', left })
  })

  test('is named if it cannot be copied', async () => {
    expect((await raised('function')).message).toContain('error of raise cannot be copied')
  })

  test('a Buffer arrives as a Uint8Array', async () => {
    const bytes = await F.runPromise(open.value.run('bytes'))
    expect([types.isUint8Array(bytes), Buffer.isBuffer(bytes), [...bytes]]).toEqual([true, false, [104, 105]])
  })
})

describe('what a task leaves behind', () => {
  test.each([
    ['throw', 'left behind'],
    ['reject', 'left behind'],
    ['exit', 'WorkerPool: a task that had ended called process.exit'],
  ])('a late %s is reported, spares the next task, and retires the thread after it', async (kind, message) => {
    const gate = shared()
    const [first, second, third] = await withPool(({ run }) =>
      F.tupled(run('leave', { kind, gate }), run('outlast', gate), run('thread')),
    )
    expect([second === first, third === first]).toEqual([true, false])
    expect(reported.splice(0)).toMatchObject([{ message }])
  })

  test('an error between tasks is reported then', async () => {
    const gate = shared()
    const setOff = F.followedBy(
      F.later(() => Atomics.store(gate, 0, 1)),
      until(() => reported.length > 0),
    )
    const results = await withPool(({ run }) =>
      F.tupled(run('leave', { kind: 'throw', gate }), setOff, run('square', 3)),
    )
    expect(results[2]).toBe(9)
    expect(reported.splice(0)).toMatchObject([{ message: 'left behind' }])
  })

  test("the last task's rejection is not lost with the pool", async () => {
    expect(await withPool(({ run }) => run('leaveRejection'))).toBe('done')
    expect(reported.splice(0)).toMatchObject([{ message: 'left behind' }])
  })

  test('nor is its write to a file', async () => {
    // The pool's limit on that is put out of reach, as a disk may take any time.
    jest.spyOn(jest.requireActual<typeof timers>('node:timers'), 'setTimeout').mockImplementation()
    const folder = mkdtempSync(join(tmpdir(), 'polyfx-write-'))
    await withPool(({ run }) => run('leaveWrite', join(folder, 'log')))
    expect(readFileSync(join(folder, 'log'), 'utf8')).toBe('audit line')
    rmSync(folder, { recursive: true })
  })
})

describe('what a task prints has arrived when its effect ends', () => {
  function capture() {
    const bytes = { stdout: 0, stderr: 0 }
    for (const name of ['stdout', 'stderr'] as const) {
      jest.spyOn(process[name], 'write').mockImplementation((chunk, done) => {
        bytes[name] += chunk.length
        if (typeof done === 'function') setImmediate(done)
        return true
      })
    }
    return F.later(() => ({ ...bytes }))
  }

  test.each(['return', 'fail', 'exit', 'crash'])('after %s', async (then) => {
    const printed = capture()
    const bytes = await withPool(({ run }) => F.followedBy(F.attempt(run('print', { lines: 3000, then })), printed))
    expect(bytes).toEqual({ stdout: 3_000_000, stderr: 5 })
  })

  test('on a cancel', async () => {
    const [printed, counter] = [capture(), shared()]
    const spins = until(() => counter[0] !== 0)
    const bytes = await withPool(({ run }) =>
      F.followedBy(F.race(run('print', { lines: 3000, then: 'spin', counter }), spins), printed),
    )
    expect(bytes).toEqual({ stdout: 3_000_000, stderr: 5 })
  })
})
