/*
 * The list of a run's fibers that head a `family`, for dumps. It must keep none alive, but a WeakRef costs more than a
 * whole fiber. So a new one is held strongly until the event loop has come round twice, and only those that are left get
 * one. Once would not do: a queue that has paused is full of fibers that will end in the next turn.
 */
import { isWorkerd, microtask } from '@polyfx/async'
import { processWide } from '@polyfx/kernel'
import { afterTurn } from './fairness'

/** The run's part of the list. */
export interface Registry<T extends object> {
  /** The fibers that have outlived two turns. Those that have ended are weeded out when it reaches `limit`. */
  older: { refs: WeakRef<T>[]; limit: number } | undefined
}

/** What is listed. */
export interface Member {
  readonly runState: Registry<object>
  readonly isAlive: boolean
}

const LEAST_LIMIT = 256

/**
 * Of every compatible copy of polyfx, as one may dump a run of another's. It is nested, since `weaken` can run after a
 * test has ended, and Jest 30 has by then made it fatal to write to an object that the global one holds.
 */
const { newer } = /* @__PURE__ */ processWide('young fibers', () => ({
  newer: { fibers: [] as Member[], lastTurn: [] as Member[], limit: LEAST_LIMIT, isDue: false },
}))

const isAlive = (fiber: object | undefined): boolean => (fiber as Member | undefined)?.isAlive === true

/** Adds a fiber. */
export function register(fiber: Member): void {
  if (newer.fibers.push(fiber) >= newer.limit) {
    newer.fibers = newer.fibers.filter(isAlive)
    newer.limit = LEAST_LIMIT + 2 * newer.fibers.length
  }
  if (!newer.isDue) weakenSoon()
}

function weakenSoon(): void {
  newer.isDue = true
  // On workerd a macrotask is dropped if its request ends first.
  if (isWorkerd) microtask.schedule(weaken)
  else afterTurn(weaken)
}

/** Gives a way to ask for the live members of any registry as they are now, in no order. */
export function snapshotOfMembers(): <T extends Member>(registry: Registry<T>) => T[] {
  const young = new Map<object, Member[]>()
  for (const fiber of [...newer.lastTurn, ...newer.fibers]) {
    if (!young.get(fiber.runState)?.push(fiber)) young.set(fiber.runState, [fiber])
  }
  return <T extends Member>(registry: Registry<T>) =>
    [...(registry.older?.refs.map((ref) => ref.deref()) ?? []), ...(young.get(registry) ?? [])].filter(isAlive) as T[]
}

/** The live members of one registry, in no order. */
export const liveMembers = <T extends Member>(registry: Registry<T>): T[] => snapshotOfMembers()(registry)

function weaken(): void {
  const fibers = newer.lastTurn
  Object.assign(newer, { fibers: [], lastTurn: newer.fibers.filter(isAlive), limit: LEAST_LIMIT, isDue: false })
  if (newer.lastTurn.length > 0) weakenSoon()
  if (typeof WeakRef !== 'function') return
  for (const fiber of fibers) {
    if (!fiber.isAlive) continue
    const older = (fiber.runState.older ??= { refs: [], limit: LEAST_LIMIT })
    if (older.refs.push(new WeakRef(fiber)) < older.limit) continue
    older.refs = older.refs.filter((ref) => isAlive(ref.deref()))
    older.limit = LEAST_LIMIT + 2 * older.refs.length
  }
}
