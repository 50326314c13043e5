import { expect, test } from '@jest/globals'
import entries from './entries.mjs'
import programs from './programs.cjs'

test('programs run', () => expect(programs.runPrograms(entries)).resolves.toMatch('IO, PromiseK, ObservableK'))
programs.declareLaws(test, entries)
