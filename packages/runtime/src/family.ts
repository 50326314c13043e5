/*
 * How a dump finds most fibers at little cost. A child that its parent waits for holds that parent and is held by it, so the
 * two can be linked without keeping anything alive. Such fibers form a ring, a family. Only its head needs a place in the
 * `registry`, and not even that if it is the main fiber.
 */
import { type Member, register } from './registry'

/** A fiber in its family. It is no `ListNode`, as a further base class slows the making of every fiber. */
export interface Relative extends Member {
  before: Relative
  after: Relative
  isHead: boolean
}

/** Moves `child`, which is alone, into the family of `parent`. */
export function joinFamily(child: Relative, parent: Relative): void {
  child.isHead = false
  child.before = parent
  child.after = parent.after
  parent.after = parent.after.before = child
}

/** Takes out a fiber that has ended. If that was the head, another takes its place. */
export function leaveFamily(fiber: Relative): void {
  const { before, after } = fiber
  if (after === fiber) return
  before.after = after
  after.before = before
  fiber.before = fiber.after = fiber
  if (!fiber.isHead) return
  after.isHead = true
  register(after)
}

/** All the members of the families of `heads`. */
export function familiesOf<T extends Relative>(heads: ReadonlyArray<T>): T[] {
  const fibers = [...heads]
  for (const head of heads) for (let next = head.after; next !== head; next = next.after) fibers.push(next as T)
  return fibers
}
