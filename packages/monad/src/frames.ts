/*
 * Takes stack frames, and tells the user's from polyfx's own. It works on the text of a stack, and so on whatever
 * source maps the host has applied to that.
 */

/** A stack that has been taken. The engine makes its text only when that is read. */
export interface Site {
  readonly stack?: unknown
}

/** What V8 adds to `Error`. Other engines have some of it. */
export const engine = Error as {
  stackTraceLimit?: number
  captureStackTrace?(holder: object, above: unknown): void
  prepareStackTrace?: ((error: Error, calls: never) => unknown) | undefined
}

/** The top `depth` frames of the caller of `above`. Gives nothing if the host has turned stacks off. */
export function takeSite(above: unknown, depth: number): Site | undefined {
  const limit = engine.stackTraceLimit
  if (limit === 0) return undefined
  if (!engine.captureStackTrace) return new Error()
  const site = {}
  // `Reflect.set` does not throw where the built-ins are frozen.
  Reflect.set(engine, 'stackTraceLimit', depth)
  engine.captureStackTrace(site, above)
  Reflect.set(engine, 'stackTraceLimit', limit)
  return site
}

/** Whether a line of a stack is a frame, in the style of V8 or of the other engines. */
export const isFrame = (line: string): boolean => /^ +at |^\S*@\S+:\d+$/.test(line)

/** The engine's way into a generator or a promise callback. */
export const isPlumbing = (frame: string): boolean =>
  /\.(next|throw) \(<anonymous>\)|\(node:internal\/process\/task_queues/.test(frame)

/** The folder that holds polyfx's packages. It is empty in a bundle, where only `isRunLoop` tells. */
let home: string | undefined

/** Whether a frame is in one of polyfx's packages. */
export function isOwn(frame: string): boolean {
  home ??= /([^\s(]*[\\/])monad[\\/](src|dist)[\\/]/.exec(String(takeSite(takeSite, 1)?.stack))?.[1] ?? ''
  const at = home ? frame.indexOf(home) : -1
  return at >= 0 && /^[\w-]+[\\/](src|dist)[\\/]/.test(frame.slice(at + home.length))
}

/** Where a block or a fiber is driven. What lies beyond is whoever woke the fiber. */
export const isRunLoop = (frame: string): boolean =>
  /^ +at _?(Block\d*\.(send|raise|resume|locate)|Fiber\d*\.(step|loop|bindAtOnce|settle)) /.test(frame) &&
  (isOwn(frame) || !home)

/** The user's frames of a site in a block, innermost first. */
export function framesAt(site: Site | undefined): string[] {
  const frames = String(site?.stack).split('\n').filter(isFrame)
  // V8 shows the `next` or `throw` that entered each generator, which tells the end even of a minified stack.
  const last = frames.findLastIndex(isPlumbing)
  const end = last < 0 ? frames.findIndex(isRunLoop) : last
  return frames.slice(0, end < 0 ? undefined : end).filter((frame) => !isPlumbing(frame) && !isOwn(frame))
}
