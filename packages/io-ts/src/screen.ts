import { pastLimit } from './decode-errors'
import type { Settings } from './options'
import type { Path } from './report'

type Container = Record<string | number, unknown>

/** A value that is safe to hand to a codec. */
export interface Screened {
  readonly value: unknown
  /** The first place that refers back to a value around it. */
  readonly cycle?: Path | undefined
}

interface Level {
  readonly container: Container
  /** None for an array. */
  readonly keys: string[] | undefined
  readonly size: number
  index: number
}

const keyOf = ({ keys, index }: Level): string | number => keys?.[index] ?? index

/**
 * Throws a `LimitError` if `root` is too deep, and leaves out its `__proto__` keys: io-ts copies objects by
 * assignment, which would make such a key the prototype of the copy. It walks with a stack of its own.
 */
export function screen(root: unknown, settings: Settings): Screened {
  const levels: Level[] = []
  const isOpen = new Map<Container, boolean>()
  let cycle: Path | undefined
  let hasProtoKey = false

  const enter = (value: unknown): void => {
    if (!isContainer(value)) return
    const open = isOpen.get(value)
    if (open) cycle ??= levels.map(keyOf)
    if (open !== undefined) return
    if (levels.length >= settings.maxDepth) throw pastLimit('maxDepth', settings)
    hasProtoKey ||= Object.hasOwn(value, '__proto__')
    const keys = Array.isArray(value) ? undefined : Object.keys(value)
    levels.push({ container: value, keys, size: keys?.length ?? Number(value.length), index: -1 })
    isOpen.set(value, true)
  }

  enter(root)
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    if (++level.index < level.size) {
      enter(level.container[keyOf(level)])
    } else {
      isOpen.set(level.container, false)
      levels.pop()
    }
  }
  return { value: hasProtoKey ? withoutProtoKeys(root, [...isOpen.keys()]) : root, cycle }
}

function withoutProtoKeys(root: unknown, containers: Container[]): unknown {
  const copies = new Map<unknown, Container>(
    containers.map((c) => [c, Array.isArray(c) ? new Array(c.length) : Object.create(Object.getPrototypeOf(c))]),
  )
  for (const [original, copy] of copies) {
    const put = (value: unknown, key: string | number): void => void (copy[key] = copies.get(value) ?? value)
    if (Array.isArray(original)) original.forEach(put)
    else
      for (const key of Object.keys(original as Container))
        if (key !== '__proto__') put((original as Container)[key], key)
  }
  return copies.get(root)
}

/** Takes the `__proto__` keys out of what `JSON.parse` has just made: a tree that nobody else holds. */
export function deleteProtoKeys(root: unknown): void {
  const pending = [root]
  while (pending.length > 0) {
    const value = pending.pop()
    if (!isContainer(value)) continue
    delete value['__proto__']
    for (const inner of valuesOf(value)) if (typeof inner === 'object') pending.push(inner)
  }
}

/** Whether there are more than `max` values in `root`. One that is reached twice counts twice, as a codec sees it twice. */
export function hasMoreValuesThan(root: unknown, max: number): boolean {
  const pending = [root]
  for (let count = 0; pending.length > 0;) {
    const value = pending.pop()
    if (!isContainer(value)) continue
    const values = valuesOf(value)
    if ((count += values.length) > max) return true
    for (const inner of values) if (typeof inner === 'object') pending.push(inner)
  }
  return false
}

const valuesOf = (container: Container): unknown[] => (Array.isArray(container) ? container : Object.values(container))

/** Arrays and plain objects, of any realm. An instance of a class is left to the codec that knows it. */
function isContainer(value: unknown): value is Container {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null
}
