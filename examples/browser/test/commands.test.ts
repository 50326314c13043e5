import { once } from 'node:events'
import { ORG, startServer } from '../../github/server'
import { listen } from '../../github/server/listen'
import { runScript } from '../../github/test/run-script'
import { interpreters } from '../../command/interpreters'

const cli = (args: string[], env?: NodeJS.ProcessEnv) => runScript('examples/browser/cli.ts', args, env)

describe('cli.ts', () => {
  test('with no arguments and no terminal, it lists in parallel and exits', async () => {
    const { code, stdout, stderr } = await cli([]).ended
    expect(code).toBe(0)
    expect(stdout).toMatch(/12 repositories\n {2}★ 9,312 {2}paper-lantern.*at most 4 at once/s)
    expect(stdout + stderr).not.toContain('\x1b')
  })

  test.each(Object.entries(interpreters))(
    'on %s, it uses a real worker and drains the background',
    async (flag, name) => {
      const { code, stdout, stderr } = await cli(['background', 'worker', '--limit=2', '--interpreter', flag]).ended
      expect(stderr).toContain('Resampling on a worker')
      expect(stdout).toContain(`Heavy computation (${name}, healthy server)\n`)
      expect(stdout).toContain('5,576 stars on average (95% interval: 1,840 to 9,312)')
      expect(stdout).toContain('Background work is done: 140 watchers in all')
      expect(code).toBe(0)
    },
  )

  test('an escape code in a description stays text', async () => {
    const repos = [{ name: 'a', full_name: 'o/a', description: '\u001b[31mnot red' }]
    const server = await listen((_, response) => response.end(JSON.stringify(repos)))
    const run = cli(['single', '--base-url', server.origin, '--org', 'o'])
    const { code, stdout, stderr } = await run.ended.finally(server.close)
    expect(code).toBe(0)
    expect(stdout).toContain(String.raw`\u001b[31mnot red`)
    expect(stdout + stderr).not.toContain('\x1b')
  })

  test('a mistake exits with 2 and no stack', async () => {
    expect(await cli(['--colour']).ended).toEqual({
      code: 2,
      stdout: '',
      stderr: "Unknown option '--colour'.\nRun with --help to see the options.\n",
    })
  })

  test('--base-url gets the token, and a refusal exits with 1 without printing it', async () => {
    const tokens: unknown[] = []
    const server = await listen(({ headers }, response) => {
      tokens.push(headers.authorization)
      response.writeHead(401).end(JSON.stringify({ message: `Bad credentials: ${headers.authorization}` }))
    })
    const run = cli(['retry', '--base-url', server.origin, '--org', 'o'], { GITHUB_TOKEN: 'made-up-token' })
    const { code, stdout, stderr } = await run.ended.finally(server.close)
    expect([code, tokens]).toEqual([1, ['Bearer made-up-token']])
    expect(stderr).toContain('Error: The server wants a valid token (status 401).')
    expect(stdout + stderr).not.toContain('made-up-token')
  })

  test('SIGINT aborts the request, shows it as cancelled, and exits with 130', async () => {
    const server = await startServer()
    try {
      const [arrived, aborted] = [server.next('request'), server.next('abort')]
      const { child, ended } = cli(['single', '--base-url', server.url('stalling'), '--org', ORG])
      await Promise.race([arrived, ended])
      child.kill('SIGINT')
      expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining('///  cancelled') })
      expect(await aborted).toBe(`/orgs/${ORG}/repos`)
    } finally {
      await server.close()
    }
  })
})

describe('serve.ts', () => {
  test('serves the page and nothing else, keeps the token to itself, and names a port that is taken', async () => {
    const { child, ended } = runScript('examples/browser/serve.ts', [], { GITHUB_TOKEN: 'made-up-token' })
    try {
      const [line] = await once(child.stdout, 'data')
      const site = new URL(/http:\/\/127\.0\.0\.1:\d+/.exec(line)![0])
      const get = (path: string) => fetch(new URL(path, site)).then(async (r) => [r.status, await r.text()])
      expect(await get('/')).toEqual([200, expect.stringContaining('<h1>Repository browser</h1>')])
      for (const file of ['/main.js', '/worker.js', '/style.css', '/config.json', '/sources.json']) {
        expect(await get(file)).toEqual([200, expect.not.stringContaining('made-up-token')])
      }
      expect(await get('/main.ts')).toEqual([404, 'Not found'])
      expect(await runScript('examples/browser/serve.ts', ['--port', site.port]).ended).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^Could not serve the page: .*address already in use/),
      })
    } finally {
      child.kill('SIGINT')
    }
    expect((await ended).code).toBe(130)
  })
})
