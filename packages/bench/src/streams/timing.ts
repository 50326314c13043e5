// A process that times one workload of one library: `timing.js <library> <workload> [mixed]`.
import { sample } from '../sample'
import { type Library, type Programs, type Workload, workloads } from './workloads'

const loaders: Record<Library, () => Promise<Programs>> = {
  IO: async () => (await import('./polyfx')).programsFor((await import('@polyfx/io')).IO),
  PromiseK: async () => (await import('./polyfx')).programsFor((await import('@polyfx/promise')).PromiseK),
  ObservableK: async () => (await import('./polyfx')).programsFor((await import('@polyfx/rxjs')).ObservableK),
  Effect: async () => (await import('./effect')).programs,
  RxJS: async () => (await import('./rxjs')).programs,
  'for await': async () => (await import('./for-await')).programs,
}

const [library, workload, mixed] = process.argv.slice(2) as [Library, Workload, string?]
const programs = await loaders[library]()
const { size } = workloads[workload]
if (mixed) for (const other of Object.values(programs)) await sample(other, 2000, 5, 0)
await sample(programs[workload], size, 1, 400)
console.log(JSON.stringify(await sample(programs[workload], size, 2, 700)))
