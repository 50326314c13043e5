import { type Async, fn, type Kind } from 'polyfx'
import { Ref, StateCache } from 'polyfx/std'
import type { Github } from '../github/github'
import { chart, type Chart, type Span } from './chart'

/** A record of what ran when, and how it ended. */
export interface Timeline<F> {
  /** Runs `fa` and records it. Its failure and cancellation pass through. */
  track<A>(label: string, fa: Kind<F, A>, background?: boolean): Kind<F, A>
  /** Forgets all that has ended. */
  readonly clear: Kind<F, void>
  readonly chart: Kind<F, Chart>
  /** Draws the chart now, on each change, and frame by frame while anything runs. Only a cancel ends it. */
  watch(draw: (chart: Chart) => Kind<F, void>): Kind<F, never>
}

const statuses = { Completed: 'done', Failed: 'failed', Cancelled: 'cancelled' } as const
const FRAME = 40

export const makeTimeline = <F>(F: Async<F>): Kind<F, Timeline<F>> =>
  F.fx(function* ($) {
    const spans = yield* $(StateCache.make<F, ReadonlyArray<Span>>(F, []))
    const ids = yield* $(Ref.make(F, 0))
    const current = F.map(F.tupled(spans.get, F.monotonic), ([all, now]) => chart(all, now))

    const begin = fn(F, function* begin($, label: string, background: boolean) {
      const id = yield* $(ids.modify((id) => [id + 1, id]))
      const start = yield* $(F.monotonic)
      yield* $(spans.update((all) => [...all, { id, label, background, start, status: 'running' }]))
      return id
    })

    const finish = (id: number, status: Span['status']) =>
      F.chain(F.monotonic, (end) =>
        spans.update((all) => all.map((span) => (span.id === id ? { ...span, status, end } : span))),
      )

    const animate = (draw: (chart: Chart) => Kind<F, void>): Kind<F, void> =>
      F.chain(F.tap(current, draw), (frame) => {
        const moving = frame.lanes.some(({ status }) => status === 'running')
        return moving ? F.chain(F.sleep(FRAME), () => animate(draw)) : F.unit
      })

    return {
      track: (label, fa, background = false) =>
        F.bracketCase(
          begin(label, background),
          () => fa,
          (id, outcome) => finish(id, statuses[outcome._tag]),
        ),
      clear: spans.update((all) => all.filter(({ status }) => status === 'running')),
      chart: current,
      watch: (draw) => spans.observe(() => animate(draw)),
    }
  })

/** The same API, with every request on the timeline. */
export const tracked = <F>(github: Github<F>, { track }: Timeline<F>, background: boolean): Github<F> => ({
  org: (login) => track('organization', github.org(login), background),
  repoPage: (org, next) => track(`list, page ${pageNumber(next)}`, github.repoPage(org, next), background),
  lastPushed: (org) => track('last pushed', github.lastPushed(org), background),
  repo: (fullName) => track(fullName.replace(/.*\//, ''), github.repo(fullName), background),
})

const pageNumber = (link: string | undefined) => (link ? (/[?&]page=(\d+)/.exec(link)?.[1] ?? '…') : '1')
