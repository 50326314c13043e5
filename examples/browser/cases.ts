// The page shows this file, steps.ts and policies.ts beside the timeline,
// which is why their lines are short.
import type { Concurrent } from 'polyfx'
import { readerT, Ref } from 'polyfx/std'
import { byStars } from '../github/github'
import type { Env, Step } from './env'
import type { CaseName } from './menu'
import { backoff, simple } from './policies'
import { content, type Content, ranked } from './state'
import { steps } from './steps'
import { count, seconds } from './words'

/** What each screen loads. None of it knows its interpreter or its view. */
export function cases<F>(F: Concurrent<F>): Record<CaseName, Step<F, Content>> {
  const R = readerT<Env<F>>()(F)
  const {
    firstPage,
    allPages,
    details,
    countWatchers,
    report,
    retrying,
    withProgress,
  } = steps(F)

  return {
    single: R.map(firstPage, ranked),

    dependent: R.fx(function* ($) {
      const [best] = byStars(yield* $(firstPage))
      if (!best) return ranked([])
      yield* $(report(`Looking up ${best.name}`, 0.5))
      const repo = yield* $(details(best))
      return content('The most starred on the first page', [repo])
    }),

    together: R.fx(function* ($) {
      const { github, org } = yield* $(R.ask)
      const [{ login, public_repos }, latest, repos] = yield* $(
        R.parTupled(
          R.lift(github.org(org)),
          R.lift(github.lastPushed(org)),
          firstPage,
        ),
      )
      const push = `last push to ${latest?.name ?? 'none'}`
      return ranked(repos, `${login}: ${public_repos} public, ${push}`)
    }),

    serial: R.fx(function* ($) {
      const repos = yield* $(allPages)
      const load = yield* $(withProgress(repos.length, details))
      const loaded = yield* $(R.traverse(repos, load))
      return ranked(loaded)
    }),

    parallel: R.fx(function* ($) {
      const { concurrency } = yield* $(R.ask)
      const repos = yield* $(allPages)
      const load = yield* $(withProgress(repos.length, details))
      const loaded = yield* $(R.parTraverse(repos, load, { concurrency }))
      return ranked(loaded)
    }),

    timeout: R.fx(function* ($) {
      const { timeout } = yield* $(R.ask)
      return ranked(yield* $(R.timeout(firstPage, timeout)))
    }),

    retry: R.map(retrying(firstPage, simple), ranked),

    backoff: R.fx(function* ($) {
      const { concurrency } = yield* $(R.ask)
      const listed = yield* $(retrying(firstPage, backoff))
      const loading = R.parTraverse(
        byStars(listed).slice(0, 4),
        (repo) => retrying(details(repo), backoff),
        { concurrency },
      )
      return ranked(yield* $(loading))
    }),

    patient: R.fx(function* ($) {
      const { timeout } = yield* $(R.ask)
      const allowance = yield* $(Ref.make(R, timeout))
      // Each try is allowed a second more than the one before.
      const allowed = allowance.modify((ms) => [ms + 1000, ms])
      const oneTry = R.chain(allowed, (ms) => R.timeout(firstPage, ms))
      return ranked(yield* $(retrying(oneTry, simple)))
    }),

    worker: R.fx(function* ($) {
      const { estimate } = yield* $(R.ask)
      const repos = yield* $(allPages)
      if (repos.length === 0) return ranked([])
      const values = repos.map((repo) => repo.stargazers_count ?? 0)
      const sums = R.lift(estimate({ values, draws: 150_000_000 }))

      // The clock never ends, so the sums win the race and cancel it.
      const start = yield* $(R.monotonic)
      const tick = R.chain(R.monotonic, (now) =>
        report(`Resampling on a worker: ${seconds(now - start)}`),
      )
      const clock = R.forever(R.followedBy(tick, R.sleep(200)))
      const { mean, low, high } = yield* $(R.race(sums, clock))

      const range = `95% interval: ${count(low)} to ${count(high)}`
      return ranked(repos, `${count(mean)} stars on average (${range})`)
    }),

    background: R.fx(function* ($) {
      const { inBackground } = yield* $(R.ask)
      const repos = yield* $(firstPage)
      // Forked in the application's Scope, so it outlives this screen.
      yield* $(R.lift(inBackground((env) => countWatchers(env, repos))))
      return ranked(repos, 'Loaded. Counting watchers in the background')
    }),
  }
}
