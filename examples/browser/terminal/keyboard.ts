import { on } from 'node:events'
import { emitKeypressEvents, type Key } from 'node:readline'
import type { Async, Kind } from 'polyfx'
import { Resource } from 'polyfx/std'

/** The parts of `process` that the menu uses. */
export interface Terminal {
  readonly stdin: NodeJS.ReadableStream & { setRawMode(raw: boolean): unknown }
  readonly stdout: NodeJS.EventEmitter & { write(text: string): unknown; rows: number; columns: number }
}

/** A screen of its own, with no cursor. A line that is wider than it was measured to be is cut, not wrapped. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l'
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l'

/** Takes over the terminal, and gives an effect that waits for the name of the next key. */
export function keyboard<F>(F: Async<F>, { stdin, stdout }: Terminal): Resource<F, Kind<F, string>> {
  const acquire = F.later(() => {
    emitKeypressEvents(stdin)
    stdin.setRawMode(true)
    stdout.write(ENTER)
    return on(stdin, 'keypress')
  })
  const release = (keys: AsyncIterator<unknown>) =>
    F.later(() => {
      void keys.return?.()
      stdout.write(LEAVE)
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
