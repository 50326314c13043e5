import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { useMainFixture } from './child'

const { start, interrupt } = useMainFixture()

onEachInterpreter('The dump of runMain', (_, name) => {
  test('has every run of the process: one from before it, and one whose main fiber has ended', async () => {
    const { child, said, ended } = await interrupt(name, 'requests', 'SIGUSR2', { env: { DUMP_ON: 'SIGUSR2' } })
    await said('(from 1)', 'stderr')
    child.stdin!.end('go\n')
    child.kill('SIGKILL')
    expect((await ended).stderr.replace(/ \(\/.*/g, '').split('\n')).toEqual([
      'Fiber 1 (main): waiting on never',
      'Fiber 2.1 (a run): waiting on a callback',
      '    at earlyRun',
      'Fiber 3.1 (a run): waiting on effect',
      '    at stuckRequest',
      'Fiber 4.2 (from 1): waiting on effect',
      '    at stuckRequest',
      '',
    ])
  })
})

describe('a shutdown that is slow', () => {
  test('with a graceMs prints the dump, tells the logger, and gives 1', async () => {
    const { ended } = await interrupt('IO', 'slowRelease', 'SIGTERM', { env: { GRACE_MS: '20', LOGGER: 'slow' } })
    const message = 'runMain: the shutdown was not over within its graceMs of 20 ms'
    expect(await ended).toMatchObject({
      code: 1,
      marks: `ready\nlogged TimeoutError: ${message}\n`,
      stderr: expect.stringContaining(
        `${message}. These fibers are left:\nFiber 1 (main): waiting on a callback\n    at closing`,
      ),
    })
  })

  test('with no limit prints the dump once, and goes on', async () => {
    const { child, said, ended } = await interrupt('IO', 'slowRelease', 'SIGTERM', { env: { TIME_FACTOR: '0.01' } })
    await said('at closing', 'stderr')
    child.stdin!.end('go\n')
    const { code, stderr } = await ended
    expect([code, stderr.match(/^runMain.*/gm)]).toEqual([
      143,
      ['runMain: the shutdown has taken 10 s, and goes on. These fibers are left:'],
    ])
  })

  test('that ends within its graceMs is as any other', async () => {
    const { ended } = await interrupt('IO', 'finalizers', 'SIGTERM', { env: { GRACE_MS: '1e12' } })
    expect(await ended).toMatchObject({ code: 143, stderr: '' })
  })
})

onEachInterpreter('A release that holds up a failure', (_, name) => {
  test('is printed with it, and the program goes on', async () => {
    const { child, said, ended } = start(name, 'failsAndHangs', { env: { TIME_FACTOR: '0.01' } })
    await said('release: ', 'stderr')
    child.stdin!.end('go\n')
    const stderr = expect.stringMatching(
      /^runMain: for 10 s, a release has held up this failure:\nError: first.*releasing after the failure Error: first\n +release: .*lineFromTest/s,
    )
    expect(await ended).toMatchObject({ code: 1, stderr })
  })

  test('is the cause when graceMs is over', async () => {
    const { ended } = await interrupt(name, 'failsAndHangs', 'SIGTERM', { env: { GRACE_MS: '20', LOGGER: 'cause' } })
    expect(await ended).toMatchObject({ code: 1, marks: 'ready\nlogged Error: first\n' })
  })
})

describe('onError', () => {
  const failing = (LOGGER: string, scenario = 'failure') => start('IO', scenario, { env: { LOGGER } }).ended

  test.each(['plain', 'slow', 'effect'])('that is %s gets the failure in place of stderr', async (logger) => {
    expect(await failing(logger)).toMatchObject({ code: 1, marks: 'released it\nlogged Error: first\n', stderr: '' })
  })

  test.each([
    ['throwing', /^Error: first.*SyntaxError/s],
    ['rejecting', /^Error: first.*broken logger/s],
    ['foreign', /^Error: first.*expected a Promise, or an effect of its F/s],
    ['hanging', /^Error: first/],
  ])('that is %s loses no error', async (logger, stderr) => {
    expect(await failing(logger)).toMatchObject({ code: 1, stderr: expect.stringMatching(stderr) })
  })

  test('gets an uncaught error, and not the one that it then causes itself', async () => {
    const { code, marks, stderr } = await failing('throwingLater', 'throws')
    expect([code, marks.match(/logged.*/g), stderr]).toEqual([
      1,
      ['logged Error: stray'],
      expect.stringMatching(/^Error: stray/),
    ])
  })
})

test.each([
  [{ graceMs: -1 }, 'runMain: graceMs must be a number of milliseconds'],
  [{ onError: console }, 'runMain: onError must be a function'],
])('a bad option is refused (%#)', (options, message) => {
  expect(() => runMain(IO, IO.unit, options as never)).toThrow(message)
})
