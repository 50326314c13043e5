/*
 * Puts the frames of blocks on an error's `stack`. Making the text costs several times as much as taking the
 * frames, and most errors are caught and never printed, so `stack` becomes a getter that makes it on demand.
 */
import { engine, framesAt, isFrame, isOwn, isPlumbing, isRunLoop, type Site } from './frames'
import { running } from './running'

/** An error that is thrown again and again, or shared by many fibers, keeps its first sites and its latest. */
const MAX_SITES = 128
const MAX_FRAMES = 64

/** The getter of a `stack` that has been taken over. */
interface Trail {
  (): unknown
  readonly sites: Array<Site | undefined>
}

/** If `error` is an `Error` that can take it, and traces are on, adds the site that `locate` gives. Never throws. */
export function addSite(error: unknown, locate: () => Site | undefined): void {
  if (typeof error !== 'object' || running.fiber?.traces === false) return
  try {
    if (!isError(error) || !Object.isExtensible(error)) return
    const getter = (error as unknown as { __lookupGetter__(key: string): Trail | undefined }).__lookupGetter__('stack')
    const { sites } = getter?.sites ? getter : takeOver(error)
    if (sites.push(locate()) > MAX_SITES) sites.splice(MAX_SITES / 2, MAX_SITES / 4)
  } catch {
    // Its `stack` is not ours to change.
  }
}

// The second test is for an error of another realm, as Node's own are under Jest.
const isError = (error: unknown): error is Error =>
  error instanceof Error || /^\[object (Error|DOMException)]$/.test(Object.prototype.toString.call(error))

function takeOver(error: Error): Trail {
  let before = putOff(error)
  const sites: Trail['sites'] = []
  const set = (stack: unknown): void => {
    before = () => stack
    sites.length = 0
  }
  const get = (): unknown => {
    const stack = before()
    set(sites.length > 0 && typeof stack === 'string' ? merge(stack, error.message, sites.flatMap(framesAt)) : stack)
    return before()
  }
  if (!Reflect.defineProperty(error, 'stack', { get, set, configurable: true })) error.stack = before() as string
  return Object.assign(get, { sites })
}

/** Gives a way to read the stack that `error` has now. Replacing `stack` would have V8 make its text at once. */
function putOff(error: Error): () => unknown {
  const prepare = engine.prepareStackTrace
  let read: (() => unknown) | undefined
  const keep = (of: Error, calls: never): unknown =>
    of === error ? void (read = () => prepare?.(of, calls)) : prepare?.(of, calls)
  if (prepare) Reflect.set(engine, 'prepareStackTrace', keep)
  try {
    const { stack } = error
    return read ?? (() => stack)
  } finally {
    if (prepare) Reflect.set(engine, 'prepareStackTrace', prepare)
  }
}

/** `stack`, with its frames cut down to the user's, and then each new line of `added`. Text around the frames is kept. */
function merge(stack: string, message: unknown, added: string[]): string {
  if (added.length === 0) return stack
  const lines = stack.split('\n')
  // A message can quote another stack.
  const heading = stack.includes(String(message)) ? String(message).split('\n').length : 0
  const indexFrom = (from: number, frame: boolean): number => {
    const index = lines.findIndex((line, i) => i >= from && isFrame(line) === frame)
    return index < 0 ? lines.length : index
  }
  const first = indexFrom(heading, true)
  const end = indexFrom(first, false)
  const frames = usersOf(lines.slice(first, end))
  // An error that is made within a `yield*` has that line already.
  for (const frame of lineOf(frames.at(-1)) === lineOf(added[0]) ? added.slice(1) : added) {
    if (frames.length < MAX_FRAMES && !frames.includes(frame)) frames.push(frame)
  }
  return [...lines.slice(0, first), ...frames, ...lines.slice(end)].join('\n')
}

/** A frame less its column, unless that is so large that the code must be minified. */
const lineOf = (frame = ''): string => frame.replace(/:\d\d?\)?$|:1[0-4]\d\)?$/, '')

/** The user's code that made an error: from the first frame that is not polyfx's, down to the next that is. */
function usersOf(frames: string[]): string[] {
  const users: string[] = []
  for (const frame of frames) {
    if (isRunLoop(frame) || (isOwn(frame) && users.length > 0 && !frame.includes('at async '))) break
    if (!isOwn(frame) && !isPlumbing(frame)) users.push(frame)
  }
  return users
}
