import { on } from 'node:events'
import { emitKeypressEvents, type Key } from 'node:readline'
import type { Concurrent, Kind } from 'polyfx'
import { Queue, Resource, StateCache } from 'polyfx/std'
import { printable } from '../../github/printable'
import { navigate, openApp, type Platform, type Screen } from '../app'
import type { View } from '../env'
import { menu } from '../menu'
import { chartLines, stateLines } from './text'

/** The parts of `process` that the menu uses. */
export interface Terminal {
  readonly stdin: NodeJS.ReadableStream & { setRawMode(raw: boolean): unknown }
  readonly stdout: { write(text: string): unknown; readonly rows: number }
}

interface Frame {
  readonly selected: number
  readonly state: string[]
  readonly timeline: string[]
  readonly notice: string[]
}

const escapes = {
  /** A screen of its own, with no cursor, on which long lines are cut off. */
  enter: '\x1b[?1049h\x1b[?25l\x1b[?7l',
  leave: '\x1b[?7h\x1b[?25h\x1b[?1049l',
  home: '\x1b[H',
  clearLine: '\x1b[2K',
  clearRest: '\x1b[J',
}

/** A menu with a live timeline. It runs until the user quits, and restores the terminal however it ends. */
export const runInteractive = <F>(
  F: Concurrent<F>,
  platform: Omit<Platform<F>, 'view'>,
  screens: ReadonlyArray<Screen & { readonly heading: string }>,
  terminal: Terminal,
): Kind<F, void> =>
  F.fx(function* ($) {
    const frame = yield* $(StateCache.make<F, Frame>(F, { selected: 0, state: [], timeline: [], notice: [] }))
    const change = (part: Partial<Frame>) => frame.update((old) => ({ ...old, ...part }))
    const view: View<F> = {
      render: (state) => change({ state: stateLines(state) }),
      notify: (message) => change({ notice: [printable(message)] }),
    }
    const nextKey = yield* keyboard(F, terminal).hold($)
    const app = yield* openApp(F, { ...platform, view }).hold($)
    const commands = yield* $(Queue.unbounded<F, Screen | 'cancel'>(F))

    const obeyKeys = F.fx(function* ($) {
      for (let key = yield* $(nextKey); key !== 'q'; key = yield* $(nextKey)) {
        const { selected } = yield* $(frame.get)
        const move = (by: number) => change({ selected: (selected + by + screens.length) % screens.length })
        const screen = screens[selected]
        if (key === 'left' || key === 'up') yield* $(move(-1))
        if (key === 'right' || key === 'down') yield* $(move(1))
        if (key === 'c') yield* $(commands.offer('cancel'))
        if (key === 'return' && screen) yield* $(F.followedBy(change({ notice: [] }), commands.offer(screen)))
      }
    })

    const draw = ({ selected, state, timeline, notice }: Frame) => {
      const screen = screens[selected]
      const lines = [
        'arrows: choose · enter: run or retry · c: cancel · q: quit',
        '',
        `< ${selected + 1}/${screens.length} ${screen?.heading} >`,
        screen ? menu[screen.name].about : '',
        '',
        ...state.slice(0, 1),
        ...notice,
        ...timeline,
        '',
        ...state.slice(1),
      ]
      const visible = lines.slice(0, (terminal.stdout.rows || 24) - 1).map((line) => `${escapes.clearLine}${line}\r\n`)
      terminal.stdout.write(escapes.home + visible.join('') + escapes.clearRest)
    }

    const followTimeline = app.timeline.watch((chart) => change({ timeline: chartLines(chart) }))
    yield* $(F.race(obeyKeys, navigate(F, app, commands.take), followTimeline, frame.observe(draw)))
  })

/** Takes over the terminal, and gives an effect that waits for the name of the next key. */
function keyboard<F>(F: Concurrent<F>, { stdin, stdout }: Terminal): Resource<F, Kind<F, string>> {
  const acquire = F.later(() => {
    emitKeypressEvents(stdin)
    stdin.setRawMode(true)
    stdout.write(escapes.enter)
    return on(stdin, 'keypress')
  })
  const release = (keys: AsyncIterator<unknown>) =>
    F.later(() => {
      void keys.return?.()
      stdout.write(escapes.leave)
      stdin.setRawMode(false)
      stdin.pause()
    })
  return Resource.make(F, acquire, release).map((keys) =>
    F.effect(async () => {
      const { name = '', ctrl }: Key = (await keys.next()).value?.[1] ?? {}
      // In raw mode, Ctrl-C and Ctrl-D are keys like any other.
      return ctrl && (name === 'c' || name === 'd') ? 'q' : name
    }),
  )
}
