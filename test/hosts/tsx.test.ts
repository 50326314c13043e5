import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { marksIn } from '../support/marks'

test('under tsx, the stack of an error has the lines of the TypeScript source, and no others', () => {
  const file = join(__dirname, 'fixtures/failing.ts')
  const cwd = join(__dirname, '../..')
  const stack = execFileSync(process.execPath, ['--import', 'tsx', file], { cwd, encoding: 'utf8' })
  expect(marksIn(readFileSync(file, 'utf8'), file)(stack)).toEqual(['request', 'load', 'handler'])
})
