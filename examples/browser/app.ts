import type { Concurrent, Fiber, Kind } from 'polyfx'
import { readerT, Ref, Resource, Scope, StateCache } from 'polyfx/std'
import type { Github } from '../github/github'
import type { Mode } from '../github/server/modes'
import { cases } from './cases'
import type { Env, Settings, View } from './env'
import type { CaseName } from './menu'
import { present } from './presenter'
import { loading, type State } from './state'
import { makeTimeline, type Timeline, tracked } from './timeline'
import { explain } from './words'

/** What differs between the terminal, the page and the tests. */
export interface Platform<F> {
  readonly settings: Settings
  readonly view: View<F>
  readonly github: (mode: Mode) => Github<F>
  readonly estimate: Env<F>['estimate']
}

export interface Screen {
  readonly name: CaseName
  readonly mode: Mode
}

export interface App<F> {
  readonly timeline: Timeline<F>
  /** Runs a screen, and gives its last state. A cancel aborts its requests, but not its background work. */
  show(screen: Screen): Kind<F, State>
  /** Waits for the background work, and says whether there was any. */
  readonly drain: Kind<F, boolean>
}

/** Puts the presenter's environment together. Closing the application cancels its background work. */
export const openApp = <F>(F: Concurrent<F>, platform: Platform<F>): Resource<F, App<F>> =>
  Scope.make(F).chain((scope) => Resource.lift(F, makeApp(F, platform, scope)))

const makeApp = <F>(F: Concurrent<F>, platform: Platform<F>, scope: Scope<F>): Kind<F, App<F>> =>
  F.fx(function* ($) {
    const R = readerT<Env<F>>()(F)
    const state = yield* $(StateCache.make<F, State>(F, loading('Starting…')))
    const timeline = yield* $(makeTimeline(F))
    const jobs = yield* $(Ref.make<F, ReadonlyArray<Fiber<F, unknown>>>(F, []))

    const envFor = (mode: Mode): Env<F> => ({
      ...platform.settings,
      view: platform.view,
      github: tracked(platform.github(mode), timeline, false),
      state,
      estimate: (sample) => timeline.track('worker', platform.estimate(sample)),
      inBackground: (job) => {
        const news = F.redeem(
          job(tracked(platform.github(mode), timeline, true)),
          (error) => `Background work failed. ${explain(error)}`,
          (result) => `Background work is done: ${result}`,
        )
        return F.chain(scope.fork(F.chain(news, platform.view.notify)), (fiber) =>
          jobs.update((all) => [...all, fiber]),
        )
      },
    })

    return {
      timeline,
      show: ({ name, mode }) => {
        const screen = present(F, (env) => cases(F, env)[name]())
        return F.followedBy(timeline.clear, R.provide(screen, envFor(mode)))
      },
      drain: F.chain(jobs.get, (all) =>
        F.as(
          F.traverse(all, (job) => job.join),
          all.length > 0,
        ),
      ),
    }
  })

/** Shows each screen that `next` gives. Whatever comes next cancels the screen before, and waits for its clean-up. */
export function navigate<F>(
  F: Concurrent<F>,
  app: Pick<App<F>, 'show'>,
  next: Kind<F, Screen | 'cancel'>,
): Kind<F, never> {
  const obey = (command: Screen | 'cancel'): Kind<F, never> =>
    F.chain(command === 'cancel' ? next : F.race(F.followedBy(app.show(command), F.never), next), obey)
  return F.chain(next, obey)
}
