/*
 * The list of all the runs of the process, for the dump of `runMain`. Nothing is listed until somebody asks for it.
 */
import { running } from '@polyfx/monad'
import type { RunState } from './fiber-context'
import { liveMembers, register, type Registry } from './registry'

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

/** Gives a way to ask for the runs that start from now on, while they have a live fiber. */
export function watchRuns(): () => RunState<unknown>[] {
  const everyRun: Registry<Listing> = { older: undefined }
  running.onRun ??= (run) => {
    const listing = new Listing(everyRun, run as RunState<unknown>)
    register(listing)
    return listing
  }
  return (running.runs ??= () => liveMembers(everyRun).map(({ run }) => run)) as () => RunState<unknown>[]
}
