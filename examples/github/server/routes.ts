import { org, repos } from './data'

export interface Reply {
  readonly status: number
  readonly headers?: Record<string, string>
  readonly body: unknown
}

/** GitHub allows 100. Fewer here, so that a dozen repositories need paging. */
const MAX_PER_PAGE = 8

export const notFound: Reply = { status: 404, body: { message: 'Not Found' } }

/** What a healthy GitHub says to a request for `path`. The links between pages are made from `url`. */
export function route(path: string, url: URL): Reply {
  if (path === `/orgs/${org.login}`) return { status: 200, body: org }
  if (path === `/orgs/${org.login}/repos`) return repoPage(url)
  const repo = repos.find(({ full_name }) => path === `/repos/${full_name}`)
  return repo ? { status: 200, body: repo } : notFound
}

function repoPage(url: URL): Reply {
  const parameter = (name: string, fallback: number) => {
    const value = Number(url.searchParams.get(name))
    return Number.isInteger(value) && value > 0 ? value : fallback
  }
  const size = Math.min(parameter('per_page', MAX_PER_PAGE), MAX_PER_PAGE)
  const page = parameter('page', 1)
  const last = Math.ceil(repos.length / size)
  const links = Object.entries({
    ...(page > 1 && { prev: page - 1, first: 1 }),
    ...(page < last && { next: page + 1, last }),
  }).map(([rel, to]) => {
    const link = new URL(url)
    link.searchParams.set('page', String(to))
    return `<${link}>; rel="${rel}"`
  })
  const sorted = url.searchParams.get('sort') === 'pushed' ? repos.toReversed() : repos
  // As on GitHub, a list does not say how many watch a repository.
  const body = sorted.slice((page - 1) * size, page * size).map((repo) => ({ ...repo, subscribers_count: undefined }))
  return { status: 200, headers: links.length > 0 ? { link: links.join(', ') } : {}, body }
}
