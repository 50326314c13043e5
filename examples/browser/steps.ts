import { type Concurrent, fn } from 'polyfx'
import { readerT, Ref, retry, type Schedule } from 'polyfx/std'
import { listRepos } from '../github/github'
import type { Env, Step } from './env'
import { loading, type Row } from './state'
import { count, explain } from './words'

/** What the cases are made of. */
export function steps<F>(F: Concurrent<F>) {
  const R = readerT<Env<F>>()(F)

  const firstPage = R.fx(function* ($) {
    const { github, org, limit } = yield* $(R.ask)
    const { repos } = yield* $(R.lift(github.repoPage(org)))
    return repos.slice(0, limit)
  })

  const allPages = R.chain(R.ask, ({ github, org, limit }) =>
    R.lift(listRepos(F, github, org, limit)),
  )

  const details = fn(R, function* details($, repo: Row) {
    const { github } = yield* $(R.ask)
    return yield* $(R.lift(github.repo(repo.full_name)))
  })

  const report = fn(R, function* report($, text: string, progress?: number) {
    const { state } = yield* $(R.ask)
    yield* $(R.lift(state.set(loading(text, progress))))
  })

  const retrying = <A>(
    request: Step<F, A>,
    schedule: Schedule<unknown, unknown>,
  ) =>
    retry(R, request, schedule, {
      onAttempt: ({ attempt, error }) =>
        report(`Try ${attempt} failed. ${explain(error)}`),
    })

  /** Gives a `load` that also moves the progress bar on by one step. */
  const withProgress = <A, B>(total: number, load: (a: A) => Step<F, B>) =>
    R.map(Ref.make(R, 0), (done) => {
      const next = done.modify((n) => [n + 1, n + 1])
      const step = R.chain(next, (n) =>
        report(`Loaded ${n} of ${total}`, n / total),
      )
      return (a: A) => R.tap(load(a), () => step)
    })

  /** In no hurry, as befits work that nobody is waiting for. */
  const countWatchers = fn(F, function* ($, env: Env<F>, repos: Row[]) {
    let watchers = 0
    for (const { full_name } of repos) {
      yield* $(F.sleep(250))
      watchers += (yield* $(env.github.repo(full_name))).subscribers_count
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
    countWatchers,
  }
}
