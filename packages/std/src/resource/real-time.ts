import { realNow, type Runtime } from '@polyfx/async'

/** How far two clocks may differ and still both be real: some count whole milliseconds. */
const TOLERANCE_MS = 5

// Taken at load, so that fake timers turned on later do not count as real.
const real = /* @__PURE__ */ (() => ({ setTimeout, clearTimeout }))()

/**
 * Calls `task` after `ms`, but only if the clock of `runtime` has kept pace with the real one. On virtual time it sets
 * no timer that a test could see, and does nothing. The result clears the timer.
 */
export function afterRealTime(runtime: Runtime, ms: number, task: () => void): () => void {
  // The test kit's clock says what it is, as `verify` takes a real timer for a mistake.
  if ('isVirtual' in runtime.monotonic) return () => undefined
  const { setTimeout, clearTimeout } = real
  // The thread can be held up between two readings, so the runtime's lies between two of the real clock.
  const read = (): [before: number, time: number, after: number] => [realNow(), runtime.monotonic(), realNow()]
  const [earliest, began, latest] = read()
  const timer = setTimeout(() => {
    const [before, time, after] = read()
    const passed = time - began
    if (passed >= before - latest - TOLERANCE_MS && passed <= after - earliest + TOLERANCE_MS) task()
  }, ms)
  return () => clearTimeout(timer)
}
