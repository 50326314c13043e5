import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Worker } from 'node:worker_threads'
import type { Kind } from 'polyfx'
import { WorkerPool, type WorkerPoolOptions } from 'polyfx/node'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

type Tasks = typeof import('./fixtures/tasks.mjs')

const tasks = join(__dirname, 'fixtures/tasks.mjs')
const broken = join(__dirname, 'fixtures/broken.cjs')
const sharedCounter = () => new Int32Array(new SharedArrayBuffer(4))

// Jest hands tests a copy of `process`, which gets no 'worker' event. Piscina's list of threads is watched instead.
const threads = new Set<Worker>()
const liveThreads = () => [...threads].filter((thread) => thread.threadId !== -1)
beforeAll(async () => {
  const { Piscina } = await import('piscina')
  const list = Object.getOwnPropertyDescriptor(Piscina.prototype, 'threads')?.get
  jest.spyOn(Piscina.prototype, 'threads', 'get').mockImplementation(function (this: unknown) {
    const found: Worker[] = list?.call(this)
    found.forEach((thread) => threads.add(thread))
    return found
  })
})

onEachInterpreter('WorkerPool', (make) => {
  const reported: unknown[] = []
  const F = make({ reportError: (error) => reported.push(error) })
  const until = (condition: () => boolean): Kind<AnyF, void> =>
    F.defer(() => (condition() ? F.unit : F.followedBy(F.sleep(1), until(condition))))
  const failureOf = (fa: Kind<AnyF, unknown>) =>
    F.redeem(
      fa,
      (error) => error as Error,
      () => undefined,
    )
  const withPool = <A>(
    use: (pool: WorkerPool<AnyF, Tasks>) => Kind<AnyF, A>,
    options: WorkerPoolOptions = { threads: 1 },
    file: string | URL = tasks,
  ) => F.runPromise(WorkerPool.make<Tasks>()(F, file, options).use(use))

  afterEach(() => {
    expect(liveThreads().length).toBe(0)
    expect(reported.splice(0)).toEqual([])
  })

  test('runs plain and async functions, from a file URL, on a thread that it keeps', async () => {
    const [square, shout, first, second] = await withPool(
      ({ run }) => F.tupled(run('square', 7), run('shout', 'hi'), run('thread'), run('thread')),
      {},
      pathToFileURL(tasks),
    )
    expect([square, shout, second]).toEqual([49, 'HI', first])
    expect(first).toBeGreaterThan(0)
  })

  test('runs tasks at once, on no more threads than it may', async () => {
    const [a, b] = [sharedCounter(), sharedCounter()]
    const bothRun = F.map(
      until(() => a[0] !== 0 && b[0] !== 0),
      () => liveThreads().length,
    )
    const count = withPool(({ run }) => F.race(run('spin', a), run('spin', b), run('spin', sharedCounter()), bothRun), {
      threads: 2,
    })
    expect(await count).toBe(2)
  })

  test('a throw is a failure, with its message and cause', async () => {
    await expect(withPool(({ run }) => run('fail', 'no'))).rejects.toMatchObject({
      name: 'RangeError',
      message: 'no',
      cause: 'the cause',
    })
  })

  test('a cancel has stopped a busy loop when it returns, and the next task in line runs', async () => {
    const counter = sharedCounter()
    const result = withPool(({ run }) =>
      F.fx(function* ($) {
        const spinning = yield* $(F.fork(run('spin', counter)))
        yield* $(until(() => counter[0] !== 0))
        const [thread] = liveThreads()
        const next = yield* $(F.fork(run('square', 3)))
        yield* $(spinning.cancel)
        return [thread?.threadId, (yield* $(spinning.outcome))._tag, yield* $(next.join)]
      }),
    )
    expect(await result).toEqual([-1, 'Cancelled', 9])
  })

  test('a task cancelled before it has a thread never runs', async () => {
    const counter = sharedCounter()
    const result = await withPool(({ run }) =>
      F.followedBy(F.race(run('spin', counter), run('spin', counter), F.cede), run('square', 2)),
    )
    expect([result, counter[0]]).toEqual([4, 0])
  })

  test('each kind of crash fails its own task only', async () => {
    const results = await withPool(
      ({ run }) =>
        F.parTupled(
          failureOf(run('exit', 7)),
          failureOf(run('crash', 'boom')),
          failureOf(run('hoard')),
          failureOf(run('uncopyable')),
          failureOf(run('square', (() => 1) as never)),
          failureOf(run('missing' as 'thread')),
          run('square', 5),
        ),
      { threads: 1, maxHeapMb: 24 },
    )
    expect(results).toMatchObject([
      { message: 'WorkerPool.run: the thread exited with code 7 during exit' },
      { message: 'boom' },
      { code: 'ERR_WORKER_OUT_OF_MEMORY' },
      { message: expect.stringContaining('of uncopyable cannot be copied') },
      { message: expect.stringContaining('of square cannot be copied') },
      { message: `WorkerPool.run: ${tasks} exports no function named missing` },
      25,
    ])
  })

  test('a module that cannot load fails the task', async () => {
    await expect(withPool(({ run }) => run('thread'), {}, broken)).rejects.toThrow('this module is broken')
  })

  test('a thread that cannot start fails every task', async () => {
    const failures = await withPool(({ run }) => F.parTupled(failureOf(run('thread')), failureOf(run('thread'))), {
      threads: 1,
      execArgv: ['--require', broken],
    })
    const failure = { message: expect.stringContaining('could not start'), cause: { message: 'this module is broken' } }
    expect(failures).toMatchObject([failure, failure])
  })

  test('a thread that dies with no task is replaced', async () => {
    const kill = F.effect(() => Promise.all(liveThreads().map((thread) => thread.terminate())))
    const [before, , after] = await withPool(({ run }) => F.tupled(run('thread'), kill, run('thread')))
    expect(after).toBeGreaterThan(before)
  })

  test('the release fails the tasks that are running, waiting or yet to come', async () => {
    const counter = sharedCounter()
    const late = await withPool(({ run }) =>
      F.fx(function* ($) {
        const running = yield* $(F.fork(failureOf(run('spin', counter))))
        const waiting = yield* $(F.fork(failureOf(run('thread'))))
        yield* $(until(() => counter[0] !== 0))
        return F.tupled(running.join, waiting.join, failureOf(run('thread')))
      }),
    )
    const failure = { message: expect.stringContaining('the pool has been released') }
    expect(await F.runPromise(late)).toMatchObject([failure, failure, failure])
  })

  test.each<[string, WorkerPoolOptions, string]>([
    ['./tasks.mjs', {}, 'expected an absolute path or a file URL'],
    [`${tasks}.absent`, {}, 'there is no file at'],
    [tasks, { threads: 0 }, 'threads must be a whole number above 0, but is 0'],
    [tasks, { maxHeapMb: NaN }, 'maxHeapMb must be a whole number above 0, but is NaN'],
    [tasks, { execArgv: '--inspect' as never }, 'execArgv must be an array'],
    [tasks, 4 as never, 'expected options like { threads: 2 }'],
  ])('misuse %# is named', async (file, options, message) => {
    await expect(withPool(() => F.unit, options, file)).rejects.toThrow(`WorkerPool.make: ${message}`)
  })
})
