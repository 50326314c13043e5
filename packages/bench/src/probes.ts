// A process that takes one measurement other than throughput: `node --expose-gc probes.js <probe>`.
import { createRequire } from 'node:module'
import type { Kind } from '@polyfx/functor'
import { heapUsed, ones, sum } from './shared'

const FIBERS = 200_000

/** The heap that each of the fibers made by `forkAll` takes, with its handle. */
async function bytesEach(forkAll: () => Promise<unknown[]>): Promise<number> {
  const handles: unknown[] = ones(FIBERS).map(() => null)
  const before = heapUsed()
  await forkAll().then((fibers) => fibers.forEach((fiber, i) => (handles[i] = fiber)))
  await new Promise((resolve) => setTimeout(resolve, 200))
  return (heapUsed() - before) / handles.length
}

async function waitingOn(waitFor: () => Promise<Kind<'polyfx/IO', unknown>>): Promise<number> {
  const { IO } = await import('@polyfx/io')
  const waiting = await waitFor()
  return bytesEach(() => IO.runPromise(IO.traverse(ones(FIBERS), () => IO.fork(waiting))))
}

async function elapsed(action: () => unknown): Promise<number> {
  const began = performance.now()
  await action()
  return performance.now() - began
}

const probes = {
  bytesOnNever: () => waitingOn(async () => (await import('@polyfx/io')).IO.never),
  bytesOnDeferred: () =>
    waitingOn(async () => {
      const [{ IO }, { Deferred }] = await Promise.all([import('@polyfx/io'), import('@polyfx/std')])
      return (await IO.runPromise(Deferred.make(IO))).get
    }),
  effectBytesOnNever: async () => {
    const { Effect } = await import('effect')
    return bytesEach(() => Effect.runPromise(Effect.forEach(ones(FIBERS), () => Effect.forkDetach(Effect.never))))
  },
  millionFibersMs: async () => {
    const [{ IO }, { Deferred }] = await Promise.all([import('@polyfx/io'), import('@polyfx/std')])
    const program = IO.fx(function* ($) {
      const gate = yield* $(Deferred.make<'polyfx/IO', number>(IO))
      const fibers = yield* $(IO.traverse(ones(1_000_000), () => IO.fork(gate.get)))
      yield* $(IO.followedBy(IO.cede, gate.complete(1)))
      return sum(yield* $(IO.traverse(fibers, (fiber) => fiber.join)))
    })
    return elapsed(async () => {
      if ((await IO.runPromise(program)) !== 1_000_000) throw new Error('Not every fiber finished')
    })
  },
  timerLatenessMs: async () => {
    const { IO } = await import('@polyfx/io')
    const busy = IO.parTupled(IO.forever(IO.unit), IO.forever(IO.effect(() => Promise.resolve())))
    const stop = IO.unsafeRunAsyncCancellable(busy, () => undefined)
    const lateness: number[] = []
    while (lateness.length < 200) lateness.push((await elapsed(() => new Promise((done) => setTimeout(done, 5)))) - 5)
    stop()
    return Math.max(...lateness)
  },
  loadMs: () =>
    elapsed(() => import(createRequire(new URL('../../../package.json', import.meta.url)).resolve('polyfx/io'))),
  effectLoadMs: () => elapsed(() => import('effect')),
}

/** The name of a measurement. */
export type Probe = keyof typeof probes

console.log(JSON.stringify(await probes[process.argv[2] as Probe]()))
