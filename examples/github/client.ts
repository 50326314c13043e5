import * as t from 'io-ts'
import type { Async, Kind } from 'polyfx'
import { fetchJsonResponse, type JsonResponse } from 'polyfx/io-ts'
import { Org, Repo, RepoSummary } from './codecs'
import { recognizeRateLimit } from './errors'
import type { Github } from './github'
import { nextLink } from './next-link'

/**
 * The API at `baseUrl`, through `fetch`. The token goes to that origin only: a link to another is refused, and
 * `fetch` itself drops the token when it is redirected to another.
 */
export function liveGithub<F>(F: Async<F>, baseUrl: string, token?: string): Github<F> {
  const base = baseUrl.replace(/\/+$/, '')
  const { origin } = new URL(base)
  const headers = { accept: 'application/vnd.github+json', ...(token && { authorization: `Bearer ${token}` }) }
  const at = (...segments: string[]) => [base, ...segments.map(encodeURIComponent)].join('/')

  const get = <A>(codec: t.Decoder<unknown, A>, address: string): Kind<F, JsonResponse<A>> =>
    F.fx(function* ($) {
      const url = new URL(address)
      if (url.origin !== origin) throw new Error(`Refused to follow a link from ${origin} to ${url.origin}`)
      try {
        return yield* $(fetchJsonResponse(F, codec, url, { headers }))
      } catch (error) {
        throw recognizeRateLimit(error, yield* $(F.now))
      }
    })

  const Repos = t.array(RepoSummary)
  return {
    org: (login) => F.map(get(Org, at('orgs', login)), ({ body }) => body),
    repo: (fullName) => F.map(get(Repo, at('repos', ...fullName.split('/'))), ({ body }) => body),
    lastPushed: (org) => F.map(get(Repos, `${at('orgs', org, 'repos')}?sort=pushed&per_page=1`), ({ body }) => body[0]),
    repoPage: (org, next = at('orgs', org, 'repos')) =>
      F.map(get(Repos, next), ({ body, headers, url }) => {
        const link = nextLink(headers.get('link'))
        return { repos: body, next: link && new URL(link, url).href }
      }),
  }
}
