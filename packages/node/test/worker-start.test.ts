import type * as fs from 'node:fs'
import { join } from 'node:path'
import type { Piscina } from 'piscina'
import { IO } from 'polyfx/io'
import { WorkerPool } from 'polyfx/node'
import { raise } from '../../../test/support/harness'

type Tasks = typeof import('./fixtures/tasks.mjs')

const undestroyed = new Set<Piscina>()
jest.mock('piscina', () => {
  return class extends jest.requireActual<typeof Piscina>('piscina') {
    constructor(...options: ConstructorParameters<typeof Piscina>) {
      super(...options)
      undestroyed.add(this)
    }

    override destroy() {
      undestroyed.delete(this)
      return super.destroy()
    }
  }
})
afterEach(() => jest.restoreAllMocks())

test("a thread's script that cannot be written fails that task only, and leaves no piscina behind", async () => {
  const full = new Error('no space left on device')
  jest.spyOn(jest.requireActual<typeof fs>('node:fs'), 'mkdtempSync').mockImplementationOnce(() => raise(full))
  const pool = WorkerPool.make<Tasks>()(IO, join(__dirname, 'fixtures/tasks.mjs'), { threads: 1 })
  const count = IO.later(() => undestroyed.size)
  const seen = pool.use(({ run }) => IO.tupled(IO.attempt(run('square', 2)), count, run('square', 3), count))
  expect(await IO.runPromise(seen)).toEqual([{ _tag: 'Left', left: full }, 0, 9, 1])
  expect(undestroyed.size).toBe(0)
})
