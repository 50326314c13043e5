// A process that times one workload of one library: `timing.js <library> <workload> <size> [mixed]`.
import { sample } from './sample'
import type { Library, Programs, Workload } from './workloads'

const loaders: Record<Library, () => Promise<Programs>> = {
  IO: async () => (await import('./programs/polyfx')).programsFor((await import('@polyfx/io')).IO),
  PromiseK: async () => (await import('./programs/polyfx')).programsFor((await import('@polyfx/promise')).PromiseK),
  ObservableK: async () => (await import('./programs/polyfx')).programsFor((await import('@polyfx/rxjs')).ObservableK),
  Effect: async () => (await import('./programs/effect')).programs,
  Fluture: async () => (await import('./programs/fluture')).programs,
  TaskEither: async () => (await import('./programs/task-either')).programs,
  RxJS: async () => (await import('./programs/rxjs')).programs,
  'async/await': async () => (await import('./programs/async-await')).programs,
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
