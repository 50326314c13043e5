import { useMainFixture } from '../../packages/node/test/child'
import { onEachInterpreter } from '../support/interpreters'

const { start, interrupt } = useMainFixture()
const patient = { env: { TIME_FACTOR: '1000' } }
const late = 'came after the program had ended, and does not change the exit code\n'

describe('what a program leaves behind', () => {
  test.each([
    ['a timer that throws', 'lateThrow', 0, `${late}SyntaxError`],
    ['a callback that throws in the very next turn', 'nextTurnThrow', 0, `${late}Error: stray`],
    ['a timer that rejects', 'lateRejection', 0, `${late}Error: stray`],
    ['a timer that writes to a closed file', 'lateClosedFile', 0, `${late}Error: EBADF`],
    ['a timer that writes to a removed folder', 'lateRemovedFolder', 0, `${late}Error: ENOENT`],
    ['another run that reports an error', 'lateReport', 0, 'only reported'],
    ['a watchdog', 'watchdog', 0, `process.exit(2) ${late}`],
    ['a watchdog, after process.exitCode was set', 'watchdogAndExitCode', 3, `process.exit(2) ${late}`],
    ["a watchdog, with a listener of 'exit' that sets the code", 'watchdogAndListener', 4, `process.exit(2) ${late}`],
    ['an exit with 0 after a failure', 'failureAndExit', 1, 'Error: failed'],
  ])('%s is printed, and leaves the exit code alone', async (_title, scenario, code, text) => {
    expect(await start('IO', scenario, patient).ended).toMatchObject({ code, stderr: expect.stringContaining(text) })
  })
})

describe('what still sets the exit code', () => {
  test.each([
    ['a rejection in the last step', 'lastStepRejection', 1],
    ['process.exit in the program', 'exits', 2],
    ['process.exitCode after the end', 'lateExitCode', 3],
  ])('%s', async (_title, scenario, code) => {
    expect(await start('IO', scenario, patient).ended).toMatchObject({ code })
  })

  test('a watchdog that cuts the output short', async () => {
    expect(await start('IO', 'watchdogAndFlood', { ...patient, stdout: 'unread' }).ended).toMatchObject({ code: 2 })
  })
})

onEachInterpreter('an effect in the finally of a cancelled block', (_, name) => {
  const stderr = expect.stringContaining('an effect bound in `finally` was not run')

  test('is reported for a fiber that was left, and a success gives 0', async () => {
    expect(await start(name, 'orphanWithFinally', patient).ended).toMatchObject({ code: 0, stderr })
  })

  test("is reported after a signal, which gives the signal's code", async () => {
    const { ended } = await interrupt(name, 'withFinally', 'SIGTERM')
    expect(await ended).toMatchObject({ code: 143, stderr })
  })

  test('differs from a finalizer that fails, which gives 1', async () => {
    expect(await start(name, 'badOrphan', patient).ended).toMatchObject({ code: 1 })
  })
})
