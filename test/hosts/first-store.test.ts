// A store that is first entered in the middle of a run belongs to that fiber too. Each test loads a fresh copy.
import { AsyncLocalStorage } from 'node:async_hooks'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { buildSync } from 'esbuild'
import type { ConcurrentEffect } from 'polyfx'
import type { AnyF } from '../support/interpreters'
import { bundle, names } from './bundle'

const code = bundle()
const globals = { setTimeout, clearTimeout, performance, AbortController, process }

describe.each(names)('the first enterWith, on %s', (name) => {
  const storage = new AsyncLocalStorage<string>()
  const seen: unknown[] = []
  const look = () => void seen.push(storage.getStore())
  let F: ConcurrentEffect<AnyF>
  beforeEach(() => {
    seen.length = 0
    F = runInNewContext(code, { ...globals, console: { error: look } })[name]
  })
  afterEach(() => storage.disable())

  it('reaches no sibling, parent or report', async () => {
    const branch = (id: string) =>
      F.tupled(
        F.later(() => id && storage.enterWith(id)),
        F.cede,
        F.later(look),
      )
    await F.runPromise(F.tupled(F.fork(F.throwError('e')), F.cede, F.parTraverse(['a', ''], branch), F.later(look)))
    expect(seen).toEqual(['a', undefined, undefined, undefined])
  })

  it('does not reach the fiber whose cancel set it off', async () => {
    const child = F.effect(({ signal }) => new Promise(() => (signal.onabort = () => storage.enterWith('child'))))
    await F.runPromise(F.chain(F.fork(child), (fiber) => F.tupled(F.cede, fiber.cancel, F.later(look))))
    expect(seen).toEqual([undefined])
  })
})

test('an error in a minified bundle has a frame for each block that it passed, and no more', async () => {
  const contents = `
    import { IO } from 'polyfx/io'
    const error = Object.assign(new Error('no'), { stack: 'Error: no' })
    const a = IO.fx(function* ($) { yield* $(IO.throwError(error)) })
    const b = IO.fx(function* ($) { yield* $(a) })
    export const stack = IO.runPromise(IO.fx(function* ($) { yield* $(b) })).catch(({ stack }) => stack)`
  const options = {
    bundle: true,
    minify: true,
    write: false,
    globalName: 'app',
    tsconfig: join(__dirname, '../../tsconfig.json'),
  } as const
  const { outputFiles } = buildSync({ ...options, stdin: { contents, resolveDir: __dirname } })
  expect(await runInNewContext(`${outputFiles[0]!.text}; app.stack`, globals)).toMatch(/^Error: no(\n +at .*){3}$/)
})
