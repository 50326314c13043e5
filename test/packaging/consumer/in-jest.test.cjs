const { expect, test } = require('@jest/globals')
const entries = require('./entries.cjs')
const { declareLaws, runPrograms } = require('./programs.cjs')

test('programs run', () => expect(runPrograms(entries)).resolves.toMatch('IO, PromiseK, ObservableK'))
declareLaws(test, entries)
