import type { Concurrent, Kind } from 'polyfx'
import { printable } from '../../github/printable'
import { openApp, type Platform } from '../app'
import type { View } from '../env'
import type { Titled } from './frame'
import { chartLines, repoLines, statusLine, summaryLine } from './text'

/** Results go to `log`, and progress to `error`, so a pipe gets only the results. */
export type Output = Pick<Console, 'log' | 'error'>

/** Runs the screens in order, waits for their background work, and says whether all ended with content. */
export function runBatch<F>(
  F: Concurrent<F>,
  platform: Omit<Platform<F>, 'view'>,
  screens: ReadonlyArray<Titled>,
  output: Output,
  columns = Infinity,
): Kind<F, boolean> {
  const print = (lines: string[], stream: keyof Output = 'log') => F.later(() => output[stream](lines.join('\n')))
  const view: View<F> = {
    render: (state) =>
      state._tag === 'Content'
        ? print([statusLine(state), ...repoLines(state.repos, columns)])
        : print([statusLine(state)], 'error'),
    notify: (message) => print([printable(message)]),
  }
  return openApp(F, { ...platform, view }).use((app) =>
    F.fx(function* ($) {
      const printTimeline = F.chain(app.timeline.chart, (chart) =>
        print(['', summaryLine(chart), ...chartLines(chart, columns), '']),
      )
      const states = yield* $(
        F.traverse(screens, (screen) =>
          F.followedBy(print([screen.heading]), F.guarantee(app.show(screen), printTimeline)),
        ),
      )
      if (yield* $(app.drain)) yield* $(printTimeline)
      return states.every(({ _tag }) => _tag === 'Content')
    }),
  )
}
