import { macrotask } from '@polyfx/async'

/** A zone of zone.js. Angular checks its views whenever a call in its zone returns. */
export interface Zone {
  run<A>(work: () => A): A
  scheduleMacroTask(
    source: string,
    task: () => void,
    data: undefined,
    schedule: (task: { invoke(): void }) => void,
  ): void
}

const host = globalThis as { Zone?: { readonly current?: Zone; readonly root?: Zone } }

/** The zone of the caller, if zone.js is loaded. It is looked up at each call, as that may load after polyfx. */
export const currentZone = (): Zone | undefined => (host.Zone?.root ? host.Zone.current : undefined)

/** Calls `work` in `zone`, if there is one. */
export const inZone = <A>(zone: Zone | undefined, work: () => A): A =>
  zone && zone !== currentZone() ? zone.run(work) : work()

/** Calls `work` where no user's zone sees the tasks that it schedules. */
export const outsideZones = <A>(work: () => A): A => inZone(currentZone() && host.Zone?.root, work)

/** Calls `task` when the event loop has come round. Until then `zone` has a task pending, so Angular is not stable. */
export function scheduleIn(zone: Zone | undefined, task: () => void): void {
  if (!zone) return void macrotask.schedule(task)
  zone.scheduleMacroTask('polyfx', task, undefined, (pending) => macrotask.schedule(() => pending.invoke()))
}
