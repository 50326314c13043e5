// A process that times one workload of one library: `timing.js <library> <workload> <size> [mixed]`.
// It says whether the library has the workload, and then answers each message, a time in ms, with a sample that long.
import { AsyncLocalStorage } from 'node:async_hooks'
import { on } from 'node:events'
import type { ConcurrentEffect } from '@polyfx/effect'
import { sample } from './sample'
import type { Library, Programs, Workload } from './workloads'

const WARM_UP_MS = 1000

async function polyfx<F>(F: ConcurrentEffect<F>): Promise<Programs> {
  const modules = await Promise.all([
    import('./requests/polyfx'),
    import('./programs/polyfx'),
    import('./streams/polyfx'),
  ])
  return Object.assign({}, ...modules.map(({ programsFor }) => programsFor(F))) as Programs
}

const peer = async (...modules: Array<Promise<{ programs: Programs }>>): Promise<Programs> =>
  Object.assign({}, ...(await Promise.all(modules)).map(({ programs }) => programs)) as Programs

const loaders: Record<Library, () => Promise<Programs>> = {
  IO: async () => polyfx((await import('@polyfx/io')).IO),
  promiseFacade: () => peer(import('./requests/facade')),
  PromiseK: async () => polyfx((await import('@polyfx/promise')).PromiseK),
  ObservableK: async () => polyfx((await import('@polyfx/rxjs')).ObservableK),
  Effect: () => peer(import('./requests/effect'), import('./programs/effect'), import('./streams/effect')),
  Fluture: () => peer(import('./programs/fluture')),
  TaskEither: () => peer(import('./programs/task-either')),
  RxJS: () => peer(import('./programs/rxjs'), import('./streams/rxjs')),
  'by hand': () => peer(import('./requests/by-hand')),
  'async/await': () =>
    peer(import('./requests/async-await'), import('./programs/async-await'), import('./streams/for-await')),
}

const [library, workload, size, mixed] = process.argv.slice(2)
const programs = await loaders[library as Library]()

async function serve(program: (n: number) => Promise<number>): Promise<void> {
  // A real application uses every operation, so the engine cannot specialise the library to one of them.
  if (mixed) for (const [name, other] of Object.entries(programs)) if (name !== 'http') await sample(other, 2000, 5, 0)
  await sample(program, Number(size), 2, WARM_UP_MS)
  process.send?.(true)
  for await (const [ms] of on(process, 'message')) process.send?.(await sample(program, Number(size), 1, ms as number))
}

const program = programs[workload as Workload]
// A deployed service has a tracer, and so runs inside a store.
if (program) await new AsyncLocalStorage().run({ span: 'bench' }, serve, program)
else process.send?.(false)
