import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import entries from './entries.mjs'

const require = createRequire(import.meta.url)
const { declareLaws, expectOneCopy, runPrograms } = require('./programs.cjs')

test('programs run', () => expect(runPrograms(entries)).resolves.toMatch('IO, PromiseK, ObservableK'))
test('there is one copy', () => expectOneCopy(entries, require('./entries.cjs')))
declareLaws(test, entries)

test("verify takes an invariant that gives what Vitest's expect does, and tells a failure's line", async () => {
  const { verify } = await import('polyfx/testkit')
  const { makeIO } = await import('polyfx/io')
  const verifying = verify(makeIO, (F, { faulty }) => {
    let charges = 0
    const charge = faulty(() => F.later(() => charges++))
    return { program: F.handleErrorWith(charge(), charge), invariant: () => expect(charges).toBeLessThan(2) }
  })
  await expect(verifying).rejects.toThrow(/its reply is lost +in-vitest\.test\.mjs:\d+/)
})
