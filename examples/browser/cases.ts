// The page shows this file, steps.ts and policies.ts beside the timeline,
// which is why their lines are short.
import { type Concurrent, fn, type Kind } from 'polyfx'
import { byStars } from '../github/github'
import type { Env } from './env'
import type { CaseName } from './menu'
import { backoffPolicy, simplePolicy } from './policies'
import { content, type Content, ranked, type Row } from './state'
import { steps } from './steps'
import { count } from './words'

type Cases<F> = Record<CaseName, () => Kind<F, Content>>

/** What each screen loads. None of it knows its interpreter or its view. */
export function cases<F>(F: Concurrent<F>, env: Env<F>): Cases<F> {
  const {
    firstPage,
    allPages,
    details,
    report,
    retrying,
    withProgress,
    showClock,
    countWatchers,
  } = steps(F, env)

  const single = fn(F, function* single($) {
    const repos = yield* $(firstPage())
    return ranked(repos)
  })

  const dependent = fn(F, function* dependent($) {
    const [best] = byStars(yield* $(firstPage()))
    if (!best) return ranked([])
    yield* $(report(`Looking up ${best.name}`, 0.5))
    const repo = yield* $(details(best))
    return content('The most starred on the first page', [repo])
  })

  const together = fn(F, function* together($) {
    const { github, org } = env
    const [{ login, public_repos }, latest, repos] = yield* $(
      F.parTupled(github.org(org), github.lastPushed(org), firstPage()),
    )
    const push = `last push to ${latest?.name ?? 'none'}`
    return ranked(repos, `${login}: ${public_repos} public, ${push}`)
  })

  const serial = fn(F, function* serial($) {
    const repos = yield* $(allPages())
    const load = withProgress(repos.length)
    const loaded = yield* $(F.traverse(repos, load))
    return ranked(loaded)
  })

  const parallel = fn(F, function* parallel($) {
    const { concurrency } = env
    const repos = yield* $(allPages())
    const load = withProgress(repos.length)
    const loaded = yield* $(F.parTraverse(repos, load, { concurrency }))
    return ranked(loaded)
  })

  const timeout = fn(F, function* timeout($) {
    const repos = yield* $(F.timeout(firstPage(), env.timeout))
    return ranked(repos)
  })

  const retry = fn(F, function* retry($) {
    const repos = yield* $(retrying(firstPage(), simplePolicy))
    return ranked(repos)
  })

  const backoff = fn(F, function* backoff($) {
    const { concurrency } = env
    const repos = yield* $(retrying(firstPage(), backoffPolicy))
    const best = byStars(repos).slice(0, 4)
    const load = (repo: Row) => retrying(details(repo), backoffPolicy)
    return ranked(yield* $(F.parTraverse(best, load, { concurrency })))
  })

  const patient = fn(F, function* patient($) {
    let tries = 0
    // Each try is allowed a second more than the one before.
    const oneTry = fn(F, function* oneTry($) {
      const allowed = env.timeout + 1000 * tries++
      return yield* $(F.timeout(firstPage(), allowed))
    })
    return ranked(yield* $(retrying(oneTry(), simplePolicy)))
  })

  const worker = fn(F, function* worker($) {
    const repos = yield* $(allPages())
    if (repos.length === 0) return ranked([])
    const values = repos.map((repo) => repo.stargazers_count ?? 0)
    const sums = env.estimate({ values, draws: 150_000_000 })

    // The clock never ends, so the sums win the race and cancel it.
    const { mean, low, high } = yield* $(F.race(sums, showClock()))

    const range = `95% interval: ${count(low)} to ${count(high)}`
    return ranked(repos, `${count(mean)} stars on average (${range})`)
  })

  const background = fn(F, function* background($) {
    const repos = yield* $(firstPage())
    // Forked in the application's Scope, so it outlives this screen.
    yield* $(env.inBackground((github) => countWatchers(github, repos)))
    return ranked(repos, 'Loaded. Counting watchers in the background')
  })

  return {
    single,
    dependent,
    together,
    serial,
    parallel,
    timeout,
    retry,
    backoff,
    patient,
    worker,
    background,
  }
}
