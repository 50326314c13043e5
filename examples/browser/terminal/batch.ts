import type { Concurrent, Kind } from 'polyfx'
import { printable } from '../../github/printable'
import { openApp, type Platform, type Screen } from '../app'
import type { View } from '../env'
import { chartLines, stateLines } from './text'

/** Results go to `log`, and progress to `error`, so a pipe gets only the results. */
export type Output = Pick<Console, 'log' | 'error'>

/** Runs the screens in order, waits for their background work, and says whether all ended with content. */
export function runBatch<F>(
  F: Concurrent<F>,
  platform: Omit<Platform<F>, 'view'>,
  screens: ReadonlyArray<Screen & { readonly heading: string }>,
  output: Output,
): Kind<F, boolean> {
  const print = (lines: string[], stream: keyof Output = 'log') => F.later(() => output[stream](lines.join('\n')))
  const view: View<F> = {
    render: (state) => print(stateLines(state), state._tag === 'Content' ? 'log' : 'error'),
    notify: (message) => print([printable(message)]),
  }
  return openApp(F, { ...platform, view }).use((app) =>
    F.fx(function* ($) {
      const printTimeline = F.chain(app.timeline.chart, (chart) => print(['', ...chartLines(chart), '']))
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
