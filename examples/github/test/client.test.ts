import type { RequestListener } from 'node:http'
import { noTimers } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { liveGithub } from '../client'
import { listRepos } from '../github'
import { nextLink } from '../next-link'
import { printable } from '../printable'
import { ORG, startServer } from '../server'
import { repos } from '../server/data'
import { listen, type Listening } from '../server/listen'
import { isTransient } from '../transient'

const open: Listening[] = []
afterEach(() => Promise.all(open.splice(0).map((server) => server.close())))

async function embedded() {
  const server = await startServer({ latency: 0 })
  open.push(server)
  return server
}

/** A server that notes the path and the token of each request. */
async function mock(handler: RequestListener) {
  const seen: unknown[] = []
  const server = await listen((request, response) => {
    seen.push([request.url, request.headers.authorization])
    handler(request, response)
  })
  open.push(server)
  return { ...server, seen }
}

const page = (...names: string[]) =>
  JSON.stringify(names.map((name) => ({ name, full_name: `o/${name}`, description: null })))

onEachInterpreter('the GitHub client', (make) => {
  const F = make({ ...noTimers, now: () => 1_000_000 })

  test('reads every page of the embedded server, and no more than the limit needs', async () => {
    const github = liveGithub(F, (await embedded()).url())
    const repoPage = jest.spyOn(github, 'repoPage')
    const all = await F.runPromise(listRepos(F, github, ORG, 100))
    expect(all.map(({ name }) => name)).toEqual(repos.map(({ name }) => name))
    expect(repoPage).toHaveBeenCalledTimes(2)
    expect(await F.runPromise(listRepos(F, github, ORG, 3))).toHaveLength(3)
    expect(repoPage).toHaveBeenCalledTimes(3)
    expect(await F.runPromise(github.lastPushed(ORG))).toMatchObject({ name: 'rain-gauge' })
  })

  test('keeps the path of a base URL, follows links as given, and drops repeats and circles', async () => {
    const server = await mock((request, response) => {
      response.setHeader('link', '</api/v3/organizations/7/repos?page=2>; rel="next"')
      response.end(request.url?.endsWith('page=2') ? page('b', 'c') : page('a', 'b'))
    })
    const found = await F.runPromise(listRepos(F, liveGithub(F, `${server.origin}/api/v3/`, 'tok'), 'o', 100))
    expect(found.map(({ name }) => name)).toEqual(['a', 'b', 'c'])
    expect(server.seen).toEqual([
      ['/api/v3/orgs/o/repos', 'Bearer tok'],
      ['/api/v3/organizations/7/repos?page=2', 'Bearer tok'],
      ['/api/v3/organizations/7/repos?page=2', 'Bearer tok'],
    ])
  })

  test('never gives the token to another origin, by a link or by a redirect', async () => {
    const other = await mock((_, response) => response.end(page('x')))
    const server = await mock((request, response) => {
      if (request.url?.includes('moved')) response.writeHead(301, { location: `${other.origin}/moved` }).end()
      else response.writeHead(200, { link: `<${other.origin}/more>; rel="next"` }).end(page('a'))
    })
    const github = liveGithub(F, server.origin, 'tok')
    await expect(F.runPromise(listRepos(F, github, 'linked', 9))).rejects.toThrow('Refused to follow a link')
    await F.runPromise(github.repoPage('moved'))
    expect(other.seen).toEqual([['/moved', undefined]])
  })

  const usedUp = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1600' }
  test.each([
    [403, usedUp, '', { name: 'RateLimitError', wait: 600_000 }],
    [429, usedUp, '', { name: 'RateLimitError', wait: 600_000 }],
    [403, { ...usedUp, 'x-ratelimit-reset': '5' }, '', { name: 'RateLimitError', wait: 1000 }],
    [403, { 'x-ratelimit-remaining': '0' }, '', { name: 'RateLimitError', wait: 60_000 }],
    [403, { ...usedUp, 'retry-after': '7' }, '', { name: 'RateLimitError', wait: 7000 }],
    [429, { 'retry-after': 'soon' }, '', { name: 'RateLimitError', wait: 60_000 }],
    [403, {}, 'You have exceeded a secondary rate limit', { name: 'RateLimitError', wait: 60_000 }],
    [403, { ...usedUp, 'x-ratelimit-remaining': '9' }, 'Forbidden', { name: 'StatusError', status: 403 }],
    [404, usedUp, 'Not Found', { name: 'StatusError', status: 404 }],
  ])('%i with %j and %j fails with %j, which is not to be retried at once', async (status, headers, message, error) => {
    const server = await mock((_, response) => response.writeHead(status, headers).end(JSON.stringify({ message })))
    const failure = await F.runPromise(F.handleError(liveGithub(F, server.origin).org('o'), (e) => e))
    expect(failure).toMatchObject(error)
    expect(isTransient(failure)).toBe(false)
  })

  test('the embedded server fails as it is told to', async () => {
    const server = await embedded()
    const thrice = (...mode: Parameters<typeof server.url>) => {
      const request = liveGithub(F, server.url(...mode)).org(ORG)
      const verdict = F.redeem(
        request,
        (error) => (isTransient(error) ? 'transient' : String(error)),
        () => 'ok',
      )
      return F.runPromise(F.tupled(verdict, verdict, verdict))
    }
    const wait = expect.stringContaining('Try again in 1 s')
    expect(await thrice('flaky')).toEqual(['transient', 'transient', 'ok'])
    expect(await thrice('down')).toEqual(['transient', 'transient', 'transient'])
    expect(await thrice('throttled')).toEqual([wait, 'ok', wait])
    expect(await thrice('exhausted')).toEqual(Array(3).fill(expect.stringMatching(/Try again in \d+ minutes/)))
  })
})

test.each([
  [null, undefined],
  ['<a>; rel="prev", <b>; rel="last"', undefined],
  ['<a?x=1,2>; rel=next', 'a?x=1,2'],
  ['<a>; rel="prev",<b>; title="t"; rel="last next"', 'b'],
])('the next link of %j is %j', (header, link) => expect(nextLink(header)).toBe(link))

test('printable spells out controls, and leaves other text alone', () => {
  expect(printable('a\x1b[2J\r\n\x07\x7f\x9b\u2028\u202eb')).toBe(
    String.raw`a\u001b[2J\u000d\u000a\u0007\u007f\u009b\u2028\u202eb`,
  )
  expect(printable('星空 👩‍🚀 <b>é</b>')).toBe('星空 👩‍🚀 <b>é</b>')
})
