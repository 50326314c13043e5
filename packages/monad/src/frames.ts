/*
 * Takes stack frames, and tells the user's from polyfx's own. It works on the text of a stack, and so on whatever
 * source maps the host has applied to that.
 */

/** What V8 adds to `Error`. Other engines have some of it. */
const engine = Error as { stackTraceLimit?: number; captureStackTrace?(holder: object, above: unknown): void }

/** The text of the top `depth` frames of the caller of `above`. It is empty if the host has turned stacks off. */
function takeStack(above: unknown, depth: number): string {
  const limit = engine.stackTraceLimit
  if (limit === 0) return ''
  if (!engine.captureStackTrace) return String(new Error().stack)
  const holder: { stack?: unknown } = {}
  // Each frame is slow to take and to print, and V8 has no other way to ask for fewer. `Reflect.set` does not throw
  // where the built-ins are frozen.
  Reflect.set(engine, 'stackTraceLimit', depth)
  engine.captureStackTrace(holder, above)
  Reflect.set(engine, 'stackTraceLimit', limit)
  return String(holder.stack)
}

/** Whether a line of a stack is a frame, in the style of V8 or of the other engines. */
export const isFrame = (line: string): boolean => /^ +at |^\S*@\S+:\d+$/.test(line)

/** The engine's way into a generator or a promise callback. */
export const isPlumbing = (frame: string): boolean =>
  /\.(next|throw) \(<anonymous>\)|\(node:internal\/process\/task_queues/.test(frame)

/** The folder that holds polyfx's packages. It is empty in a bundle, where only `isRunLoop` tells. */
let packages: string | undefined

/** Whether a frame is in one of polyfx's packages, or in those of another copy that is installed. */
export function isOwn(frame: string): boolean {
  packages ??= /([^\s(]*[\\/])monad[\\/](src|dist)[\\/]/.exec(takeStack(takeStack, 1))?.[1] ?? ''
  const at = packages ? frame.indexOf(packages) : -1
  return at >= 0
    ? /^[\w-]+[\\/](src|dist)[\\/]/.test(frame.slice(at + packages.length))
    : /node_modules.@polyfx[\\/]/.test(frame)
}

/** Where a block or a fiber is driven. What lies beyond is whoever woke the fiber. */
export const isRunLoop = (frame: string): boolean =>
  /^ +at _?(Block\d*\.(send|throwInto|resume|locate)|Fiber\d*\.(step|loop|bindAtOnce|settle)) /.test(frame) &&
  (isOwn(frame) || !packages)

/** The user's frames among the top `depth` of the generator that called `above`, innermost first. */
export function takeFrames(above: unknown, depth: number): string[] {
  const frames = takeStack(above, depth).split('\n').filter(isFrame)
  // V8 shows the `next` or `throw` that entered each generator, which tells the end even of a minified stack.
  let end = 0
  while (isPlumbing(frames[end + 1] ?? '')) end += 2
  end ||= frames.findIndex(isRunLoop)
  return frames.slice(0, end < 0 ? undefined : end).filter((frame) => !isPlumbing(frame) && !isOwn(frame))
}

/** The frame that made the running call of `called`, if that is the user's. In a bundle there is no telling. */
export function callerOf(called: unknown): string | undefined {
  const frame = engine.captureStackTrace && takeStack(called, 1).split('\n').find(isFrame)
  return frame && !isOwn(frame) && packages && /:\d+\)?$/.test(frame) ? frame : undefined
}

/** The frame of the innermost generator that is running, if that is the user's. */
export function runningLine(): string | undefined {
  const frames = takeStack(runningLine, 16).split('\n').filter(isFrame)
  return frames.find((frame, index) => isPlumbing(frames[index + 1] ?? '') && !isOwn(frame))
}
