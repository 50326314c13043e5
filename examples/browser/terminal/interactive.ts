import type { Concurrent, Kind } from 'polyfx'
import { Queue, StateCache } from 'polyfx/std'
import { navigate, openApp, type Platform, type Screen } from '../app'
import { chart } from '../chart'
import type { View } from '../env'
import { loading } from '../state'
import { type Frame, frameLines, panes, type Titled } from './frame'
import { keyboard, type Terminal } from './keyboard'

const HOME = '\x1b[H'
const CLEAR_LINE = '\x1b[2K'

const blank = { state: loading('Loading…'), chart: chart([], 0), notice: '', page: 0 }
const moves: Record<string, number> = { up: -1, left: -1, down: 1, right: 1 }

/** A menu with a live timeline. It runs until the user quits, and restores the terminal however it ends. */
export const runInteractive = <F>(
  F: Concurrent<F>,
  platform: Omit<Platform<F>, 'view'>,
  screens: ReadonlyArray<Titled>,
  terminal: Terminal,
): Kind<F, void> =>
  F.fx(function* ($) {
    const frame = yield* $(StateCache.make<F, Frame>(F, { ...blank, selected: 0, shown: undefined, pane: 'both' }))
    const change = (part: Partial<Frame>) => frame.update((old) => ({ ...old, ...part }))
    const view: View<F> = { render: (state) => change({ state }), notify: (notice) => change({ notice }) }
    const nextKey = yield* keyboard(F, terminal).hold($)
    const app = yield* openApp(F, { ...platform, view }).hold($)
    const commands = yield* $(Queue.unbounded<F, Screen | 'cancel'>(F))

    const obey = (key: string, { selected, shown, pane, page }: Frame): Kind<F, void> => {
      const [move, screen] = [moves[key], screens[selected]]
      if (move) return change({ shown: undefined, selected: (selected + move + screens.length) % screens.length })
      if (key === 'escape') return change({ shown: undefined })
      if (key === 'return' && screen) return commands.offer(screen)
      if (key === 'c') return commands.offer('cancel')
      if (key === 'space') return change({ page: page + 1 })
      if (key === 'tab' && shown) return change({ pane: panes[panes.indexOf(pane) + 1] ?? 'both', page: 0 })
      return F.unit
    }
    const obeyKeys = F.fx(function* ($) {
      for (let key = yield* $(nextKey); key !== 'q'; key = yield* $(nextKey)) yield* $(obey(key, yield* $(frame.get)))
    })

    // The heading changes only when the screen before has stopped, and takes that one's timeline with it.
    const show = (screen: Screen) => {
      const shown = screens.find(({ name }) => name === screen.name)
      return F.followedBy(F.tupled(app.timeline.clear, change({ ...blank, shown })), app.show(screen))
    }

    const { stdout } = terminal
    const draw = () => {
      const lines = frameLines(frame.getSnapshot(), screens, { rows: stdout.rows || 24, columns: stdout.columns || 80 })
      stdout.write(HOME + lines.map((line) => CLEAR_LINE + line).join('\r\n'))
    }
    yield* $.bracket(
      F.later(() => stdout.on('resize', draw)),
      () => F.later(() => stdout.off('resize', draw)),
    )

    const followTimeline = app.timeline.watch((chart) => change({ chart }))
    yield* $(F.race(obeyKeys, navigate(F, { show }, commands.take), followTimeline, frame.observe(draw)))
  })
