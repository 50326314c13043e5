import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { bundle, names } from './bundle'

const input = bundle()
const onEach = (value: unknown) => names.map(() => value)

test.each(['node:test', 'Sinon'])('the fake timers of %s work whenever they are turned on or off', (kind) => {
  const args = ['--no-warnings', join(__dirname, 'fake-timers.cjs'), kind]
  expect(JSON.parse(execFileSync(process.execPath, args, { input, encoding: 'utf8', timeout: 50_000 }))).toEqual({
    'on after loading': onEach(100),
    'on before loading': onEach(100),
    'on while the queue is paused': onEach(100),
    'off after loading under them': onEach(true),
    'on between a sleep and its cancel': onEach(0),
    'on, for the clocks': onEach([5000, 5000]),
  })
})
