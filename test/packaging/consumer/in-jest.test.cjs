const { expect, test } = require('@jest/globals')
const entries = require('./jest-entries.cjs')
const { declareLaws, runPrograms } = require('./programs.cjs')

test('programs run', () => expect(runPrograms(entries)).resolves.toMatch('IO, PromiseK, ObservableK'))
test('the bridge to Effect says what Jest needs to load it', () =>
  expect(() => require('polyfx/effect-ts')).toThrow('--experimental-vm-modules'))
declareLaws(test, entries)
