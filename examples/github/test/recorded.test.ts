import { isRight } from 'fp-ts/Either'
import { IO } from 'polyfx/io'
import { decode } from 'polyfx/io-ts'
import { liveGithub } from '../client'
import { Org, Repo, RepoSummary } from '../codecs'
import { nextLink } from '../next-link'
import { listen } from '../server/listen'

interface Exchange {
  method: string
  path: string
  status: number
  headers: Record<string, string>
  response: Record<string, unknown>
}

const recorded = (scenario: string): Exchange[] =>
  jest.requireActual(`@octokit/fixtures/scenarios/api.github.com/${scenario}/normalized-fixture.json`)

describe("GitHub's recorded replies", () => {
  test('a repository decodes, nulls and all, to just the fields in use', async () => {
    expect(await IO.runPromise(decode(IO, Repo, recorded('get-repository')[0]?.response))).toEqual({
      name: 'hello-world',
      full_name: 'octokit-fixture-org/hello-world',
      description: null,
      language: null,
      stargazers_count: 42,
      subscribers_count: 42,
    })
  })

  test('every repository fits both codecs, and a redirect notice fits neither', () => {
    const exchanges = [...recorded('get-repository'), ...recorded('rename-repository')]
    expect(exchanges.map(({ status }) => status)).toEqual([200, 200, 301, 200, 307, 200])
    for (const { status, response } of exchanges) {
      expect(isRight(Repo.decode(response))).toBe(status === 200)
      expect(isRight(RepoSummary.decode(response))).toBe(status === 200)
    }
  })

  test('an item of a list may lack its stars and language', () => {
    const { name, full_name, description } = recorded('get-repository')[0]!.response
    expect(isRight(RepoSummary.decode({ name, full_name, description }))).toBe(true)
    expect(isRight(Repo.decode({ name, full_name, description }))).toBe(false)
  })

  test('an organization decodes', async () => {
    expect(await IO.runPromise(decode(IO, Org, recorded('get-organization')[0]?.response))).toEqual({
      login: 'octokit-fixture-org',
      description: null,
      public_repos: 42,
    })
  })

  test("each page's link leads to the request that was recorded next", () => {
    const pages = recorded('paginate-issues')
    expect(pages.map(({ headers }) => nextLink(headers.link ?? null))).toEqual([
      ...pages.slice(1).map(({ path }) => `https://api.github.com${path}`),
      undefined,
    ])
  })

  test('the client follows a renamed repository', async () => {
    const server = await listen((request, response) => {
      const exchange = recorded('rename-repository').find((it) => it.method === 'get' && it.path === request.url)!
      const { location } = exchange.headers
      response.writeHead(exchange.status, location ? { location: new URL(location).pathname } : {})
      response.end(JSON.stringify(exchange.response))
    })
    const request = liveGithub(IO, server.origin).repo('octokit-fixture-org/rename-repository')
    expect((await IO.runPromise(request).finally(server.close)).name).toBe('rename-repository-newname')
  })
})
