import type { Concurrent, Kind } from 'polyfx'
import { Stream } from 'polyfx/stream'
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

/** An organization's repositories. A page is fetched only when those before it have been used up. */
export const allRepos = <F>(F: Concurrent<F>, github: Github<F>, org: string): Stream<F, RepoSummary> =>
  // Each run has its own set of names. A repository that is created meanwhile pushes another onto two pages.
  Stream.lift(
    F,
    F.later(() => new Set<string>()),
  ).chain((seen) =>
    Stream.paginate(F, undefined, (address: string | undefined) =>
      F.map(github.repoPage(org, address), ({ repos, next }) => {
        const items = repos.filter(({ full_name }) => !seen.has(full_name) && seen.add(full_name))
        // A page with nothing new is the end, so links that go in a circle do no harm.
        return { items, next: items.length > 0 ? next : undefined }
      }),
    ),
  )

/** The first `limit` of them. */
export const listRepos = <F>(F: Concurrent<F>, github: Github<F>, org: string, limit: number): Kind<F, RepoSummary[]> =>
  allRepos(F, github, org).take(limit).toArray()

/** A copy, with the most starred first. */
export const byStars = <R extends RepoSummary>(repos: ReadonlyArray<R>): R[] =>
  repos.toSorted((a, b) => (b.stargazers_count ?? 0) - (a.stargazers_count ?? 0))
