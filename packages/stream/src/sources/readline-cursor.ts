import type { Cursor, CursorContext } from './cursor'
import { ReuseCheck, usedUp } from './reuse'
import type { Readline } from './source-kinds'
import { errorsOf } from './unread-errors'

interface Lines {
  readonly iterator: AsyncIterator<unknown>
  /** Whether lines have gone by that the iterator did not hear. */
  hasGap: boolean
}

const listening = /* @__PURE__ */ new WeakMap<Readline, Lines>()

/** Begins to keep the lines of `readline`, which emits them from the moment it is made, whether or not anyone listens. */
export function keepLines(readline: Readline): Lines {
  const lines = listening.get(readline) ?? { iterator: readline[Symbol.asyncIterator](), hasGap: !!readline.closed }
  listening.set(readline, lines)
  return lines
}

/** Reads an interface of `node:readline`. As after `for await`, it stays open if it is left early. */
export function readlineCursor(readline: Readline, { unread }: CursorContext): Cursor {
  const errors = errorsOf(readline)
  errors.claim()
  const lines = keepLines(readline)
  if (lines.hasGap) throw usedUp()
  const close = async (): Promise<void> => {
    lines.hasGap = !readline.closed
    if (errors.first) unread(errors.first.error)
    await lines.iterator.return?.()
  }
  return { next: () => lines.iterator.next(), close, interruptible: true, use: new ReuseCheck(readline) }
}
