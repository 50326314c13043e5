import type { Concurrent, Kind } from 'polyfx'
import { type ReaderK, readerT, Ref, retry, type Schedule } from 'polyfx/std'
import type { RepoSummary } from '../github/codecs'
import { messageOf } from '../github/errors'
import { byStars, type Github, listRepos } from '../github/github'
import type { Env } from './env'
import type { CaseName } from './menu'
import { backoff, simple } from './policies'
import { content, type Content, loading } from './state'

/** About a second or two of work. */
const DRAWS = 150_000_000

const count = (n: number) => Math.round(n).toLocaleString('en')
const ranked = (repos: Content['repos']) =>
  content(`${repos.length} ${repos.length === 1 ? 'repository' : 'repositories'}`, byStars(repos))

/** What each screen loads. None of it knows its interpreter, its view or its server. */
export function cases<F>(F: Concurrent<F>): Record<CaseName, ReaderK<Env<F>, F, Content>> {
  const R = readerT<Env<F>>()(F)
  type App<A> = ReaderK<Env<F>, F, A>

  const using = <A>(f: (env: Env<F>) => Kind<F, A>): App<A> => R.chain(R.ask, (env) => R.lift(f(env)))
  const report = (message: string, progress?: number) => using(({ state }) => state.set(loading(message, progress)))

  const firstPage = using(({ github, org, limit }) => F.map(github.repoPage(org), ({ repos }) => repos.slice(0, limit)))
  const allPages = using(({ github, org, limit }) => listRepos(F, github, org, limit))
  const details = (repo: RepoSummary) => using(({ github }) => github.repo(repo.full_name))
  const inTime = <A>(request: App<A>) => R.chain(R.ask, ({ timeout }) => R.timeout(request, timeout))

  const retrying = <A>(request: App<A>, schedule: Schedule<unknown, unknown>) =>
    retry(R, request, schedule, {
      onAttempt: ({ attempt, error }) => report(`Try ${attempt} failed: ${messageOf(error)}`),
    })

  /** Gives a `load` that also moves the progress bar on by one of `total` steps. */
  const withProgress = <A, B>(total: number, load: (a: A) => App<B>) =>
    R.map(Ref.make(R, 0), (steps) => {
      const step = steps.modify((done) => [done + 1, done + 1])
      return (a: A) => R.tap(load(a), () => R.chain(step, (done) => report(`Loaded ${done} of ${total}`, done / total)))
    })

  return {
    single: R.map(firstPage, ranked),

    dependent: R.fx(function* ($) {
      const [best] = byStars(yield* $(firstPage))
      if (!best) return ranked([])
      yield* $(report(`Looking up ${best.name}`, 0.5))
      return content('The most starred on the first page', [yield* $(details(best))])
    }),

    together: R.fx(function* ($) {
      const { github, org } = yield* $(R.ask)
      const [{ login, public_repos }, latest, repos] = yield* $(
        R.parTupled(R.lift(github.org(org)), R.lift(github.lastPushed(org)), firstPage),
      )
      return content(`${login}: ${public_repos} public, last push to ${latest?.name ?? 'none'}`, byStars(repos))
    }),

    serial: R.fx(function* ($) {
      const repos = yield* $(allPages)
      const load = yield* $(withProgress(repos.length, details))
      return ranked(yield* $(R.traverse(repos, load)))
    }),

    parallel: R.fx(function* ($) {
      const { concurrency } = yield* $(R.ask)
      const repos = yield* $(allPages)
      const load = yield* $(withProgress(repos.length, details))
      return ranked(yield* $(R.parTraverse(repos, load, { concurrency })))
    }),

    timeout: R.map(inTime(firstPage), ranked),

    retry: R.map(retrying(firstPage, simple), ranked),

    backoff: R.fx(function* ($) {
      const { concurrency } = yield* $(R.ask)
      const best = byStars(yield* $(retrying(firstPage, backoff))).slice(0, 4)
      return ranked(yield* $(R.parTraverse(best, (repo) => retrying(details(repo), backoff), { concurrency })))
    }),

    // The timeout is inside the retry, so each try has the whole time to itself.
    patient: R.map(retrying(inTime(firstPage), simple), ranked),

    worker: R.fx(function* ($) {
      const repos = yield* $(allPages)
      if (repos.length === 0) return ranked([])
      const values = repos.map((repo) => repo.stargazers_count ?? 0)
      const start = yield* $(R.monotonic)
      const tick = R.chain(R.monotonic, (now) =>
        report(`Resampling on a worker: ${((now - start) / 1000).toFixed(1)} s`),
      )
      const computation = using(({ estimate }) => estimate({ values, draws: DRAWS }))
      const { mean, low, high } = yield* $(R.race(computation, R.forever(R.followedBy(tick, R.sleep(200)))))
      return content(`${count(mean)} stars on average (95% interval: ${count(low)} to ${count(high)})`, byStars(repos))
    }),

    background: R.fx(function* ($) {
      const { github, view, inBackground } = yield* $(R.ask)
      const repos = yield* $(firstPage)
      const news = F.redeem(
        countWatchers(F, github, repos),
        (error) => `Background work failed: ${messageOf(error)}`,
        (watchers) => `Background work is done: ${count(watchers)} watchers in all`,
      )
      yield* $(R.lift(inBackground(F.chain(news, view.notify))))
      return content('Loaded, and began to count watchers in the background', byStars(repos))
    }),
  }
}

/** In no hurry, as befits work that nobody is waiting for. */
const countWatchers = <F>(F: Concurrent<F>, github: Github<F>, repos: ReadonlyArray<RepoSummary>): Kind<F, number> =>
  F.fx(function* ($) {
    let watchers = 0
    for (const { full_name } of repos) {
      yield* $(F.sleep(250))
      watchers += (yield* $(github.repo(full_name))).subscribers_count
    }
    return watchers
  })
