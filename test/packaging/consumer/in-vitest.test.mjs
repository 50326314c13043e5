import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import entries from './entries.mjs'

const require = createRequire(import.meta.url)
const { declareLaws, expectOneCopy, runPrograms } = require('./programs.cjs')

test('programs run', () => expect(runPrograms(entries)).resolves.toMatch('IO, PromiseK, ObservableK'))
test('there is one copy', () => expectOneCopy(entries, require('./entries.cjs')))
declareLaws(test, entries)
