import type { Kind, Monad } from 'polyfx'
import type { Org, Repo, RepoSummary } from './codecs'

export interface Page {
  readonly repos: ReadonlyArray<RepoSummary>
  /** Where the next page is, unless this is the last. */
  readonly next: string | undefined
}

/** GitHub's API, in any effect `F`. Each method is one request, and cancelling it aborts that request. */
export interface Github<F> {
  org(login: string): Kind<F, Org>
  /** The first page of an organization's repositories, or the page that an earlier one gave as `next`. */
  repoPage(org: string, next?: string): Kind<F, Page>
  /** The repository that was pushed to last, unless there are none. */
  lastPushed(org: string): Kind<F, RepoSummary | undefined>
  repo(fullName: string): Kind<F, Repo>
}

/** Follows the pages until there are no more, or it has `limit` repositories. */
export const listRepos = <F>(F: Monad<F>, github: Github<F>, org: string, limit: number): Kind<F, RepoSummary[]> =>
  F.fx(function* ($) {
    // By name, because a repository that is created meanwhile pushes another onto two pages.
    const found = new Map<string, RepoSummary>()
    let next: string | undefined
    do {
      const before = found.size
      const page = yield* $(github.repoPage(org, next))
      for (const repo of page.repos) found.set(repo.full_name, repo)
      // A page with nothing new is the end, so links that go in a circle do no harm.
      next = found.size > before ? page.next : undefined
    } while (next !== undefined && found.size < limit)
    return [...found.values()].slice(0, limit)
  })

/** A copy, with the most starred first. */
export const byStars = <R extends RepoSummary>(repos: ReadonlyArray<R>): R[] =>
  repos.toSorted((a, b) => (b.stargazers_count ?? 0) - (a.stargazers_count ?? 0))
