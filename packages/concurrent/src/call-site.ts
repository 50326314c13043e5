/** A stack trace costs more than the rest of a timeout, so only this many are taken in any one second. */
const TRACES_PER_SECOND = 100

let taken = 0
let second = 0

/** The caller's stack, unless calls are coming so fast that they are a hot path. */
export function callSite(): Error | undefined {
  // Past the limit even the clock is read only now and then.
  if (++taken > TRACES_PER_SECOND) {
    if (taken % 16 !== 0) return undefined
    const now = Math.floor(Date.now() / 1000)
    if (now === second) return undefined
    second = now
    taken = 1
  }
  return new Error()
}

/** Gives `error` the frames of `site`, so that it points at the line that built the effect. */
export function thrownFrom<E extends Error>(error: E, site: Error | undefined): E {
  const frames = site?.stack?.replace(/^Error:? ?\n/, '').replace(/^.*\n/, '')
  if (frames) error.stack = `${error.name}: ${error.message}\n${frames}`
  return error
}
