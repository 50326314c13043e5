/*
 * Puts the frames of blocks on an error's `stack`, whenever a block, a handler or `reportError` gets the error. The stack
 * stays a plain string, which every debugger shows and which keeps nothing alive.
 */
import { isFrame, isOwn, isPlumbing, isRunLoop } from './frames'
import { running } from './running'

const MAX_FRAMES = 64
/** How many blocks and fibers one handler looks through, so that its cost does not grow with their depth. */
const MAX_DEPTH = 64

/** A stack, taken apart around its frames. */
interface Trace {
  /** The whole, as it was last seen. */
  text: string
  readonly before: string[]
  /** By `lineOf`, so that each line shows once. */
  readonly frames: Map<string, string>
  readonly after: string[]
}

const traces = /* @__PURE__ */ new WeakMap<Error, Trace>()

/**
 * If `error` is an `Error` that can take them, and traces are on, adds the frames that `innermost` gives, and those of
 * the blocks that wait in the running fiber and in the fibers that wait for it. Never throws.
 */
export function addBlockFrames(error: unknown, innermost?: () => ReadonlyArray<string>): void {
  if (typeof error !== 'object' || running.fiber?.traces === false) return
  try {
    if (!isError(error) || !Object.isExtensible(error)) return
    const frames = [...(innermost?.() ?? [])]
    let left = MAX_DEPTH
    for (let { fiber } = running; fiber && left-- > 0; fiber = fiber.awaitedBy) {
      for (let { block } = fiber; block && left-- > 0; block = block.outer) frames.push(...block.locate())
    }
    if (frames.length > 0) append(error, frames)
  } catch {
    // Its `stack` is not ours to change.
  }
}

// The second test is for an error of another realm, as Node's own are under Jest.
const isError = (error: unknown): error is Error =>
  error instanceof Error || /^\[object (Error|DOMException)]$/.test(Object.prototype.toString.call(error))

function append(error: Error, added: string[]): void {
  const { stack } = error
  if (typeof stack !== 'string') return
  const known = traces.get(error)
  const trace = known?.text === stack ? known : parse(stack, String(error.message))
  const { before, frames, after } = trace
  const { size } = frames
  for (const frame of added) {
    const line = lineOf(frame)
    if (frames.size < MAX_FRAMES && !frames.has(line)) frames.set(line, frame)
  }
  if (trace === known && frames.size === size) return
  trace.text = [...before, ...frames.values(), ...after].join('\n')
  traces.set(error, trace)
  Reflect.defineProperty(error, 'stack', { value: trace.text, writable: true, configurable: true })
}

/** Cuts the frames of `stack` down to the user's. Text around the frames is kept. */
function parse(stack: string, message: string): Trace {
  const lines = stack.split('\n')
  // A message can quote another stack.
  const heading = stack.includes(message) ? message.split('\n').length : 0
  const indexFrom = (from: number, frame: boolean): number => {
    const index = lines.findIndex((line, i) => i >= from && isFrame(line) === frame)
    return index < 0 ? lines.length : index
  }
  const first = indexFrom(heading, true)
  const end = indexFrom(first, false)
  const frames = new Map<string, string>()
  // Those that the engine took all stay, also where they repeat, as in a recursion.
  for (const frame of usersOf(lines.slice(first, end)))
    frames.set(frames.has(lineOf(frame)) ? String(frames.size) : lineOf(frame), frame)
  return { text: stack, before: lines.slice(0, first), frames, after: lines.slice(end) }
}

/** A frame less its column, unless that is so large that the code must be minified. */
const lineOf = (frame: string): string => frame.replace(/:\d\d?\)?$|:1[0-4]\d\)?$/, '')

/** The user's code that made an error: from the first frame that is not polyfx's, down to the next that is. */
function usersOf(frames: string[]): string[] {
  const users: string[] = []
  for (const frame of frames) {
    if (isRunLoop(frame) || (isOwn(frame) && users.length > 0 && !frame.includes('at async '))) break
    if (!isOwn(frame) && !isPlumbing(frame)) users.push(frame)
  }
  return users
}
