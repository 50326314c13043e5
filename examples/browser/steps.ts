import { type Concurrent, fn, type Kind } from 'polyfx'
import { retry, type Schedule } from 'polyfx/std'
import { type Github, listRepos } from '../github/github'
import type { Env } from './env'
import { loading, type Row } from './state'
import { count, explain, seconds } from './words'

type Policy = Schedule<unknown, unknown>

/** What the cases are made of. */
export function steps<F>(F: Concurrent<F>, env: Env<F>) {
  const firstPage = fn(F, function* firstPage($) {
    const { repos } = yield* $(env.github.repoPage(env.org))
    return repos.slice(0, env.limit)
  })

  const allPages = () => listRepos(F, env.github, env.org, env.limit)

  const details = (repo: Row) => env.github.repo(repo.full_name)

  const report = (text: string, progress?: number) =>
    env.state.set(loading(text, progress))

  const retrying = <A>(request: Kind<F, A>, policy: Policy) =>
    retry(F, request, policy, {
      onAttempt: ({ attempt, error }) =>
        report(`Try ${attempt} failed. ${explain(error)}`),
    })

  /** Gives a function that loads a repository and moves the progress bar. */
  const withProgress = (total: number) => {
    let done = 0
    return fn(F, function* load($, repo: Row) {
      const loaded = yield* $(details(repo))
      done += 1
      yield* $(report(`Loaded ${done} of ${total}`, done / total))
      return loaded
    })
  }

  const showClock = fn(F, function* showClock($) {
    const start = yield* $(F.monotonic)
    while (true) {
      const now = yield* $(F.monotonic)
      yield* $(report(`Resampling on a worker: ${seconds(now - start)}`))
      yield* $(F.sleep(200))
    }
  })

  /** In no hurry, as befits work that nobody is waiting for. */
  const countWatchers = fn(F, function* ($, github: Github<F>, repos: Row[]) {
    let watchers = 0
    for (const { full_name } of repos) {
      yield* $(F.sleep(250))
      const repo = yield* $(github.repo(full_name))
      watchers += repo.subscribers_count
    }
    return `${count(watchers)} watchers in all`
  })

  return {
    firstPage,
    allPages,
    details,
    report,
    retrying,
    withProgress,
    showClock,
    countWatchers,
  }
}
