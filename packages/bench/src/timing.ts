// A process that times one workload of one library: `timing.js <library> <workload> <size> [mixed]`.
import type { ConcurrentEffect } from '@polyfx/effect'
import { sample } from './sample'
import type { Library, Programs, Workload } from './workloads'

async function polyfx<F>(F: ConcurrentEffect<F>): Promise<Programs> {
  const [effects, streams] = await Promise.all([import('./programs/polyfx'), import('./streams/polyfx')])
  return { ...effects.programsFor(F), ...streams.programsFor(F) }
}

const peer = async (...modules: Array<Promise<{ programs: Programs }>>): Promise<Programs> =>
  Object.assign({}, ...(await Promise.all(modules)).map(({ programs }) => programs)) as Programs

const loaders: Record<Library, () => Promise<Programs>> = {
  IO: async () => polyfx((await import('@polyfx/io')).IO),
  PromiseK: async () => polyfx((await import('@polyfx/promise')).PromiseK),
  ObservableK: async () => polyfx((await import('@polyfx/rxjs')).ObservableK),
  Effect: () => peer(import('./programs/effect'), import('./streams/effect')),
  Fluture: () => peer(import('./programs/fluture')),
  TaskEither: () => peer(import('./programs/task-either')),
  RxJS: () => peer(import('./programs/rxjs'), import('./streams/rxjs')),
  'async/await': () => peer(import('./programs/async-await'), import('./streams/for-await')),
}

const [library, workload, size, mixed] = process.argv.slice(2)
const programs = await loaders[library as Library]()
const program = programs[workload as Workload]
if (program) {
  // A real application uses every operation, so the engine cannot specialise the library to one of them.
  if (mixed) for (const [name, other] of Object.entries(programs)) if (name !== 'http') await sample(other, 2000, 5, 0)
  await sample(program, Number(size), 2, 400)
}
console.log(JSON.stringify(program ? await sample(program, Number(size), 3, 700) : null))
