// Runs the programs on a host that has processes: `host-main.mjs <url>`.
import { AsyncLocalStorage } from 'node:async_hooks'
import { mock } from 'node:test'
import { WorkerPool } from 'polyfx/node'
import { atLoad, interpreters, ownWork, sharedWork } from './host-programs.mjs'
import programs from './programs.cjs'

const { expectEqual } = programs
const url = process.argv[2]

async function enterWith(F) {
  const storage = new AsyncLocalStorage()
  const branch = (name) =>
    F.fx(function* ($) {
      storage.enterWith(name)
      yield* $(F.sleep(2))
      return storage.getStore()
    })
  const all = F.map(F.parTraverse(['a', 'b'], branch), (names) => `${names} ${storage.getStore()}`)
  expectEqual('enterWith', await storage.run('root', () => F.runPromise(all)), 'a,b root')
}

async function fakeTimers(F) {
  mock.timers.enable()
  const slept = F.runPromise(F.parTraverse(Array.from({ length: 500 }), () => F.sleep(1000)))
  mock.timers.tick(1000)
  mock.timers.reset()
  expectEqual('fake timers', (await slept).length, 500)
}

async function threads(F) {
  const reported = []
  const { error } = console
  console.error = (error) => reported.push(error.message)
  const pool = WorkerPool.make()(F, new URL('./host-tasks.mjs', import.meta.url), { threads: 1 })
  const results = pool.use(({ run }) =>
    F.tupled(
      F.handleError(run('fail'), ({ name, code }) => `${name} ${code}`),
      run('leave'),
      F.timeoutTo(run('spin'), 300, F.of('timed out')),
      run('square', 7),
    ),
  )
  expectEqual('worker threads', String(await F.runPromise(results)), 'QuotaError 429,done,timed out,49')
  expectEqual('what a task left behind', String(reported), 'left behind')
  console.error = error
}

for (const F of Object.values(interpreters)) {
  const shared = await atLoad(F)
  await Promise.all(['a', 'b', 'c', 'd'].flatMap((id) => [ownWork(F, url, id), sharedWork(F, url, id, shared)]))
  await enterWith(F)
  await fakeTimers(F)
}
await threads(interpreters.IO)
console.log('passed')
