import { describe, quote } from '@polyfx/kernel'
import { type Details, layOut } from './dump-text'
import { familiesOf } from './family'
import type { FiberContext, RunState } from './fiber-context'
import type { FiberDump, FiberInfo, FiberName } from './fiber-info'
import type { Contended, Holder } from './holders'
import { snapshotOfMembers } from './registry'
import { type Release, releaseOf } from './releases'

type AnyRunState = RunState<unknown>
type Fiber = FiberContext<unknown>

const MAX_BLOCKS = 64

/** A run gets its number when a dump first shows it, and has the same in the next. */
const numbers = { ofRun: /* @__PURE__ */ new WeakMap<object, number>(), last: 1 }

function numberOf(run: object): number {
  if (!numbers.ofRun.has(run)) numbers.ofRun.set(run, ++numbers.last)
  return numbers.ofRun.get(run) as number
}

/** An interpreter that keeps fibers of its own spawns things that are no `Holder`. */
const holdersOf = (wanted: Contended): Holder[] =>
  [...wanted.holders()].filter((holder): holder is Holder => holder !== undefined && 'runState' in holder)

const pendingWait = ({ wait }: Fiber): Fiber['wait'] => (wait?.outcome ? undefined : wait)

/** The live fibers of a run, in no order. */
export const liveFibers = (run: AnyRunState, headsOf = snapshotOfMembers()): Fiber[] =>
  familiesOf([...(run.main ? [run.main] : []), ...headsOf<Fiber>(run)])

/** The live fibers of `runs`, and of the runs that share a Scope with them or hold what they want, by run and id. */
function gather(runs: Iterable<AnyRunState>): Map<object, Map<number, Fiber>> {
  const found = new Set(runs)
  const asked = new Set<Contended>()
  const live = new Map<object, Map<number, Fiber>>()
  const headsOf = snapshotOfMembers()
  for (const run of found) {
    if (run.host) found.add(run.host as AnyRunState)
    const fibers = liveFibers(run, headsOf).sort((a, b) => a.id - b.id)
    live.set(run, new Map(fibers.map((fiber) => [fiber.id, fiber])))
    for (const wanted of [...(run.scopes ?? []), ...fibers.map((fiber) => pendingWait(fiber)?.wants)]) {
      if (!wanted || asked.has(wanted)) continue
      asked.add(wanted)
      for (const { runState } of holdersOf(wanted)) found.add(runState as AnyRunState)
    }
  }
  return live
}

function framesOf(fiber: Fiber): string[] {
  const frames: string[] = []
  for (let { block } = fiber, left = MAX_BLOCKS; block && left-- > 0; block = block.outer)
    frames.push(...block.locate())
  return frames.map((frame) => frame.replace(/^ +at /, ''))
}

function inWords(release: Release | undefined, waitsOn: string | undefined): string | undefined {
  if (!release) return undefined
  const { outcome, written } = release
  const after =
    outcome._tag === 'Failed'
      ? `the failure ${firstLine(outcome.error)}`
      : outcome._tag === 'Cancelled'
        ? 'a cancel'
        : 'a success'
  // The close of a Pool or a Scope is polyfx's own, and its wait has a name.
  const source = written && !waitsOn?.endsWith('.close') ? quote(written).replace('\n  In', '\n    release') : ''
  return `releasing after ${after}${source}`
}

function firstLine(error: unknown): string {
  try {
    return String(error).split('\n', 1).join().slice(0, 200)
  } catch {
    return describe(error)
  }
}

/**
 * The fibers of a run, of which `runner` has the thread.
 * @param others Further runs to show.
 */
export function dumpRun<F>(
  runState: RunState<F>,
  runner?: FiberContext<F>,
  others: ReadonlyArray<AnyRunState> = [],
): FiberDump {
  const live = gather([runState as AnyRunState, ...others])
  const nameOf = (of: Holder): FiberName =>
    of.runState === runState ? { id: of.id } : { run: numberOf(of.runState), id: of.id }

  const nearestAlive = (holder: Holder | undefined): Holder | undefined =>
    holder && (live.get(holder.runState)?.has(holder.id) ? holder : nearestAlive(holder.awaitedBy))
  // All who want the same thing share one array.
  const held = new Map<Contended, FiberName[]>()
  const heldBy = (wanted: Contended): FiberName[] => {
    if (!held.has(wanted)) {
      const names = holdersOf(wanted).map((holder) => nameOf(nearestAlive(holder) ?? holder))
      held.set(wanted, [...new Map(names.map((name) => [`${name.run}.${name.id}`, name])).values()])
    }
    return held.get(wanted) as FiberName[]
  }

  const details = new Map<FiberInfo, Details>()
  const infoOf = (fiber: Fiber): FiberInfo => {
    const { parent, onExit } = fiber
    const wait = fiber === runner ? undefined : pendingWait(fiber)
    const holders = wait?.wants && heldBy(wait.wants)
    const info: FiberInfo = {
      ...nameOf(fiber),
      parent: typeof parent === 'object' ? parent.id : parent,
      state: fiber === runner ? 'running' : wait ? 'waiting' : 'ready',
      waitsOn: wait?.waitsOn,
      frames: framesOf(fiber),
      ...(onExit?.role && { role: onExit.role }),
      ...(holders?.length && { heldBy: holders }),
    }
    details.set(info, { isAwaited: fiber.awaitedBy !== undefined, release: inWords(releaseOf(fiber), wait?.waitsOn) })
    return info
  }
  const fibers = [...live.values()].flatMap((byId) => [...byId.values()].map(infoOf))
  return Object.defineProperty(fibers, 'toString', { value: () => layOut(details) })
}
