import { spawnSync } from 'node:child_process'
import { join } from 'node:path'

it('the sources, the tests and the type tests (*.types.ts) compile', () => {
  const tsc = require.resolve('typescript/bin/tsc')
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', join(__dirname, '../..')], { encoding: 'utf8' })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
}, 240_000)
