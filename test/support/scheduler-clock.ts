/*
 * The scheduler pauses a fiber that has had a few real milliseconds, and on a busy machine any fiber may have. So the
 * clock that it reads stands still in every test, and it goes by its count of steps alone. Timers, `Date` and
 * `F.monotonic` stay real. Jest loads this file before each file of tests.
 */
import { setImmediate } from 'node:timers/promises'

const platform = jest.requireActual<{ realNow: () => number }>('../../packages/async/src/platform')
const { realNow } = platform

/** For the rest of this test, the scheduler's clock moves on by `ms` at each reading. */
export function useSteadyClock(ms: number): void {
  let time = realNow()
  platform.realNow = () => (time += ms)
}

/** For the rest of this test, the scheduler reads the real clock. The verdict must hold wherever that pauses a fiber. */
export function useRealClock(): void {
  platform.realNow = realNow
}

beforeEach(async () => {
  useSteadyClock(0)
  // A test begins in a turn of its own, and is not paused for the work of the one before.
  await setImmediate()
})
