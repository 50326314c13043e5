import { TimeoutError } from 'polyfx'
import { simulate } from 'polyfx/testkit'
import { noTimers } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import { ORG, startServer } from '../../github/server'
import { fakeGithub } from '../../github/test/fake-github'
import { runScript } from '../../github/test/run-script'
import { demo } from '../demo'
import { topRepos } from '../top-repos'

const expected = [
  '  ★ 9312  paper-lantern  A static site generator that fits in one file',
  '  ★ 5127  moss           An embedded key-value store that grows on you',
  '  ★ 3580  pebble-ui      Small, smooth interface parts',
  '  ★ 2764  night-ferry    Moves backups between clouds while you sleep',
  '  ★ 1840  tide-tables    Tide predictions for any harbour, offline',
  '  … and 7 more',
  '  client: cancelled a slow request, and cleaned up',
  '  server: saw GET /orgs/example-org aborted',
]

onEachInterpreter('the stars example', (make) => {
  test('ranks the repositories of a real server, which sees the slow request aborted', async () => {
    const [F, server, lines] = [make(noTimers), await startServer({ latency: 0 }), Array<string>()]
    await F.runPromise(demo(F, server, (line) => lines.push(line))).finally(server.close)
    expect(lines).toEqual(expected)
  })

  test('takes two pages in turn, then twelve repositories four at a time', async () => {
    const { outcome, elapsed } = await simulate(make, (F) => topRepos(F, fakeGithub(F).github, ORG))
    expect([outcome._tag, elapsed]).toEqual(['Completed', 2 * 100 + 3 * 100])
  })

  test('a request that hangs times out, and takes the others with it', async () => {
    let stalling!: ReturnType<typeof fakeGithub<AnyF>>
    const run = await simulate(make, (F) => {
      stalling = fakeGithub(F, 'stalling')
      return topRepos(F, { ...fakeGithub(F).github, repo: stalling.github.repo }, ORG)
    })
    expect(run).toMatchObject({ outcome: { error: expect.any(TimeoutError) }, elapsed: 5200, pendingTimers: 0 })
    expect(stalling.log.map(({ end }) => end)).toEqual(Array(4).fill('Cancelled'))
  })
})

test('main.ts shows all three interpreters and Effect, and exits by itself', async () => {
  const { code, stdout, stderr } = await runScript('examples/stars/main.ts').ended
  expect([code, stderr]).toEqual([0, ''])
  for (const name of ['IO', 'PromiseK', 'ObservableK', 'As an Effect, on its clock and scheduler'])
    expect(stdout).toContain(['', name, ...expected].join('\n'))
})
