import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { start } from './shell.mjs'

const signalled =
  (...signals) =>
  async ({ child, said }) => {
    for (const [index, signal] of signals.entries()) {
      await said(index === 0 ? 'ready' : 'releasing')
      child.kill(signal)
    }
  }

async function readSlowly({ child, said }) {
  await said('ready')
  // Longer than the grace that a stray timer gets.
  await sleep(2000)
  let bytes = 0
  for await (const chunk of child.stdout) bytes += chunk.length
  assert.equal(bytes, 2_000_000)
}

async function leave({ child }) {
  await once(child.stdout, 'data')
  child.stdout.destroy()
}

async function stall({ child, said }) {
  await said('released')
  child.kill('SIGTERM')
}

/** The scenario of host-process.mjs, what is done to it, and the exit code. In each, the finalizer must finish. */
const endings = {
  'Ctrl-C': ['waits', signalled('SIGINT'), 130],
  'a hang-up': ['waits', signalled('SIGHUP'), 129],
  'one SIGTERM that arrives twice': ['waits', signalled('SIGTERM', 'SIGTERM'), 143],
  'a failed finalizer': ['failsToRelease', signalled('SIGTERM'), 1],
  'an uncaught error': ['throws', () => undefined, 1],
  'an unhandled rejection': ['rejects', () => undefined, 1],
  'a write under way': [
    'writes',
    (_, file) => _.ended.then(() => assert.equal(readFileSync(file, 'utf8'), 'audit line')),
    0,
  ],
  'a slow reader': ['floods', readSlowly, 0],
  'a slow reader and a stray timer': ['floodsAndStrays', readSlowly, 0],
  'a reader that leaves': ['logs', leave, 141],
  'a reader that stalls': ['floods', stall, 143],
}

/** Deno writes to a full pipe synchronously, so no signal handler runs until there is room. */
const impossible = { deno: ['a reader that stalls'] }

/** Ends a `runMain` in each way on the host that `command` starts. Gives how many ways there were. */
export async function checkEndings(project, command, host) {
  const cases = Object.entries(endings).filter(([title]) => !impossible[host]?.includes(title))
  const file = join(project, `written-by-${host}`)
  for (const [title, [scenario, act, expected]] of cases) {
    const child = start(project, ...command, 'host-process.mjs', scenario, file)
    let stderr = ''
    child.stderr.on('data', (chunk) => (stderr += chunk))
    const ended = Promise.all([once(child, 'exit'), once(child.stderr, 'end')]).then(([[code]]) => code)
    const said = async (line) => {
      while (!stderr.includes(line) && !child.stderr.readableEnded)
        await Promise.race([once(child.stderr, 'data'), ended])
    }
    try {
      // Node would drop what is unread when the child exits, unless it is being read.
      if (act === readSlowly) child.stdout.on('readable', () => undefined)
      await act({ child, said, ended }, file)
      if (scenario === 'floodsAndStrays') assert.match(await ended.then(() => stderr), /exiting/)
      assert.deepEqual([await ended, stderr.includes('released')], [expected, true])
    } catch (error) {
      throw new Error(`${title}: ${error.message}\n${stderr}`, { cause: error })
    } finally {
      child.kill('SIGKILL')
    }
  }
  return cases.length
}
