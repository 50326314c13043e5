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
const INDENT = '\n    '

/** The waits that end when the fiber's children have. */
const ON_CHILDREN = ['timeout', 'race', 'parTraverse', 'firstSuccess', 'stuckMs']

/** What the text of a dump says of a fiber, besides its `FiberInfo`. */
export interface Details {
  /** Whether its parent waits for it. */
  readonly isAwaited: boolean
  readonly release: string | undefined
}

interface Entry {
  readonly fiber: FiberInfo
  /** What started it, or the outermost fiber that is folded into it. */
  readonly origin: string
  readonly frames: ReadonlyArray<string>
  /** What the fibers that are folded into it wait on, innermost first. */
  readonly enclosing: ReadonlyArray<string>
  readonly release: string | undefined
  /** Whether it says whose it is. A program of nothing but `chain`s has only its tree of fibers to show. */
  readonly isOwned: boolean
  /** Whether its race is that of a `Resource.linked`, which the user did not write. */
  readonly isTied: boolean
  readonly isHidden: boolean
  /** The entries that it is folded into. */
  readonly inner: Entry[]
}

/**
 * Entries that read alike. Their holders are listed together, or each request that waits for a key of its own would
 * stand alone.
 */
interface Group {
  readonly text: string
  readonly names: string[]
  readonly heldBy: Set<ReadonlyArray<FiberName>>
}

const nameOf = ({ run, id }: FiberName): string => (run === undefined ? String(id) : `${run}.${id}`)

const listOf = (names: ReadonlyArray<string>): string =>
  names.slice(0, MAX_IDS).join(', ') + (names.length > MAX_IDS ? ` and ${names.length - MAX_IDS} more` : '')

/**
 * Whether it may be the side of a race with which `Resource.linked` watches a fiber. That one has an entry of its own.
 */
const isLink = ({ frames, waitsOn }: FiberInfo): boolean => frames.length === 0 && waitsOn === 'Fiber.outcome'

const parentOf = (fiber: FiberInfo): string => nameOf({ ...fiber, id: fiber.parent as number })

const originOf = ({ role, parent, run }: FiberInfo): string =>
  role ?? (parent !== undefined ? `from ${parent}` : run === undefined ? 'main' : 'a run')

/**
 * @param outer The entry of the fiber that waits for it.
 * @param hasLink Whether one of its children `isLink`.
 */
function entryOf(fiber: FiberInfo, release: string | undefined, outer: Entry | undefined, hasLink: boolean): Entry {
  const into =
    outer?.isTied || (outer?.isOwned && ON_CHILDREN.includes(outer.fiber.waitsOn as string)) ? outer : undefined
  const around = into && !into.isTied ? [into.fiber.waitsOn as string] : []
  const isUpkeep = fiber.role === UPKEEP || fiber.waitsOn === 'runInScope' || (outer?.isTied === true && isLink(fiber))
  const entry: Entry = {
    fiber,
    origin: into?.origin ?? originOf(fiber),
    frames: [...fiber.frames, ...(outer?.frames ?? [])].slice(0, Math.max(MAX_FRAMES, fiber.frames.length)),
    enclosing: [...around, ...(into?.enclosing ?? [])].slice(0, MAX_ENCLOSING),
    release: release ?? into?.release,
    isOwned: outer?.isOwned || fiber.frames.length > 0 || (fiber.role ?? fiber.run ?? release) !== undefined,
    isTied: hasLink && fiber.waitsOn === 'race',
    isHidden: outer?.isHidden || isUpkeep,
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

/** @param fibers A parent comes before its children. */
export function layOut(fibers: ReadonlyMap<FiberInfo, Details>): string {
  const linked = new Set(
    [...fibers].filter(([fiber, { isAwaited }]) => isAwaited && isLink(fiber)).map(([fiber]) => parentOf(fiber)),
  )
  const entries = new Map<string, Entry>()
  for (const [fiber, { isAwaited, release }] of fibers) {
    const parent = entries.get(parentOf(fiber))
    const named = parent?.fiber.waitsOn === 'runInScope' ? { ...fiber, role: 'runInScope' } : fiber
    entries.set(nameOf(fiber), entryOf(named, release, isAwaited ? parent : undefined, linked.has(nameOf(fiber))))
  }

  const groups = new Map<string, Group>()
  for (const [name, { fiber, origin, frames, enclosing, release, isHidden, inner }] of entries) {
    if (isHidden || inner.length > 0) continue
    const text = [
      `(${origin}): ${fiber.waitsOn === undefined ? fiber.state : `waiting on ${fiber.waitsOn}`}`,
      ...frames.map((frame) => `at ${frame}`),
      ...(enclosing.length > 0 ? [`inside ${enclosing.join(', ')}`] : []),
      ...(release ? [release] : []),
    ].join(INDENT)
    const group = groups.get(text) ?? { text, names: [], heldBy: new Set() }
    groups.set(text, group)
    group.names.push(name)
    if (fiber.heldBy) group.heldBy.add(fiber.heldBy)
  }
  return print([...groups.values()], entries)
}

function print(groups: ReadonlyArray<Group>, entries: ReadonlyMap<string, Entry>): string {
  const holders = groups.map(({ heldBy }) => namesShown([...heldBy].flat(), entries))
  // A fiber that is named as a holder must not be among the "and 95 more".
  const named = new Set(holders.flatMap((names) => names.slice(0, MAX_IDS)))
  const texts = groups.map(({ text, names }, index) => {
    const ids = listOf(names.sort((a, b) => Number(named.has(b)) - Number(named.has(a))))
    const held = holders[index]?.length ? `${INDENT}held by ${listOf(holders[index])}` : ''
    return `Fiber${names.length > 1 ? 's' : ''} ${ids} ${text}${held}`
  })
  return texts.join('\n')
}
