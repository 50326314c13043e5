/*
 * A dump as text. An entry is a fiber that waits on something other than its own children, with all the lines that led
 * there: its own, and those of the fibers that wait for it. So a request under two timeouts is one entry, not three.
 */
import type { FiberInfo, FiberName } from './fiber-info'
import { UPKEEP } from './holders'

/** The most fibers whose ids are listed in one place. */
const MAX_IDS = 5
const MAX_FRAMES = 64
const MAX_ENCLOSING = 4

/** The waits that end when the fiber's children have. */
const ON_CHILDREN = ['timeout', 'race', 'parTraverse', 'firstSuccess', 'stuckMs']

interface Entry {
  readonly fiber: FiberInfo
  /** What started it, or the outermost fiber that is folded into it. */
  readonly origin: string
  readonly frames: ReadonlyArray<string>
  /** What the fibers that are folded into it wait on, innermost first. */
  readonly enclosing: ReadonlyArray<string>
  /** Whether it says whose it is. A program of nothing but `chain`s has only its tree of fibers to show. */
  readonly isOwned: boolean
  readonly isHidden: boolean
  /** The entries that it is folded into. */
  readonly inner: Entry[]
}

const nameOf = ({ run, id }: FiberName): string => (run === undefined ? String(id) : `${run}.${id}`)

const listOf = (names: ReadonlyArray<string>): string =>
  names.slice(0, MAX_IDS).join(', ') + (names.length > MAX_IDS ? ` and ${names.length - MAX_IDS} more` : '')

/** Whether it only watches a fiber that has an entry of its own, for `runInScope` or `Resource.linked`. */
const isWatcher = ({ frames, waitsOn }: FiberInfo, outer: Entry | undefined): boolean =>
  frames.length === 0 && (waitsOn === 'runInScope' || (waitsOn === 'Fiber.outcome' && outer?.fiber.waitsOn === 'race'))

const originOf = ({ role, parent, run }: FiberInfo): string =>
  role ?? (parent !== undefined ? `from ${parent}` : run === undefined ? 'main' : 'a run')

/** @param outer The entry of the fiber that waits for it. */
function entryOf(fiber: FiberInfo, outer: Entry | undefined): Entry {
  const into = outer?.isOwned && ON_CHILDREN.includes(outer.fiber.waitsOn as string) ? outer : undefined
  const entry: Entry = {
    fiber,
    origin: into?.origin ?? originOf(fiber),
    frames: [...fiber.frames, ...(outer?.frames ?? [])].slice(0, Math.max(MAX_FRAMES, fiber.frames.length)),
    enclosing: into ? [into.fiber.waitsOn as string, ...into.enclosing].slice(0, MAX_ENCLOSING) : [],
    isOwned: outer?.isOwned || fiber.frames.length > 0 || (fiber.role ?? fiber.run) !== undefined,
    isHidden: outer?.isHidden || fiber.role === UPKEEP || isWatcher(fiber, outer),
    inner: [],
  }
  if (!entry.isHidden) into?.inner.push(entry)
  return entry
}

/** The names of the entries that show `holders`. */
function namesShown(holders: ReadonlyArray<FiberName>, entries: ReadonlyMap<string, Entry>): string[] {
  const names = new Set<string>()
  const pending = holders.map(nameOf).reverse()
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    const inner = entries.get(name)?.inner
    if (inner?.length) for (const { fiber } of [...inner].reverse()) pending.push(nameOf(fiber))
    else names.add(inner ? name : `${name} (ended)`)
  }
  return [...names]
}

/** @param awaited Those of `fibers` whose parent waits for them. A parent comes before its children. */
export function layOut(fibers: ReadonlyArray<FiberInfo>, awaited: ReadonlySet<FiberInfo>): string {
  const entries = new Map<string, Entry>()
  for (const fiber of fibers) {
    const outer = awaited.has(fiber) ? entries.get(nameOf({ ...fiber, id: fiber.parent as number })) : undefined
    entries.set(nameOf(fiber), entryOf(fiber, outer))
  }

  const wanted = new Set(fibers.map(({ heldBy }) => heldBy))
  const holders = new Map([...wanted].map((heldBy) => [heldBy, namesShown(heldBy ?? [], entries)]))
  const groups = new Map<string, string[]>()
  for (const [name, { fiber, origin, frames, enclosing, isHidden, inner }] of entries) {
    if (isHidden || inner.length > 0) continue
    const text = [
      `(${origin}): ${fiber.waitsOn === undefined ? fiber.state : `waiting on ${fiber.waitsOn}`}`,
      ...frames.map((frame) => `at ${frame}`),
      ...(enclosing.length > 0 ? [`inside ${enclosing.join(', ')}`] : []),
      ...(fiber.heldBy ? [`held by ${listOf(holders.get(fiber.heldBy) ?? [])}`] : []),
    ].join('\n    ')
    if (!groups.get(text)?.push(name)) groups.set(text, [name])
  }

  // A fiber that is named as a holder must not be among the "and 95 more".
  const named = new Set([...holders.values()].flatMap((names) => names.slice(0, MAX_IDS)))
  const namedFirst = (names: string[]): string[] => names.sort((a, b) => Number(named.has(b)) - Number(named.has(a)))
  return [...groups]
    .map(([text, names]) => `Fiber${names.length > 1 ? 's' : ''} ${listOf(namedFirst(names))} ${text}`)
    .join('\n')
}
