import type { Concurrent, Kind } from 'polyfx'
import type { Repo } from '../github/codecs'
import { byStars, type Github, listRepos } from '../github/github'

/**
 * The program. It is written once, for any `F`, and does nothing until an interpreter runs it.
 * If a request fails or times out, or the caller cancels, every request in flight is aborted.
 */
export const topRepos = <F>(F: Concurrent<F>, github: Github<F>, org: string): Kind<F, Repo[]> =>
  F.fx(function* ($) {
    const listed = yield* $(F.timeout(listRepos(F, github, org, 100), 10_000))
    const details = yield* $(
      F.parTraverse(listed, (repo) => F.timeout(github.repo(repo.full_name), 5000), { concurrency: 4 }),
    )
    return byStars(details)
  })
