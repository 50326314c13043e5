/*
 * The list of all the runs of the process, for the dump of `runMain`. Nothing is listed until somebody asks for it.
 */
import { processWide } from '@polyfx/kernel'
import type { RunState } from './fiber-context'
import { liveFibers, register, type Registry } from './registry'

/** Stands for a run in the `registry`, which holds it weakly. */
class Listing {
  constructor(
    readonly runState: Registry<Listing>,
    readonly run: RunState<unknown>,
  ) {}

  get isAlive(): boolean {
    return this.run.liveCount > 0
  }
}

interface RunWatch {
  /** Is told of each run that has outlived its first steps. The run must keep the result. */
  list?: (run: RunState<unknown>) => object
  runs?: () => RunState<unknown>[]
}

/** Shared by compatible copies of polyfx. */
export const runWatch: RunWatch = /* @__PURE__ */ processWide('runs', () => ({}))

/** Gives a way to ask for the runs that start from now on, while they have a live fiber. */
export function watchRuns(): () => RunState<unknown>[] {
  const process: Registry<Listing> = { older: undefined }
  runWatch.list ??= (run) => {
    const listing = new Listing(process, run)
    register(listing)
    return listing
  }
  return (runWatch.runs ??= () => liveFibers(process).map(({ run }) => run))
}
