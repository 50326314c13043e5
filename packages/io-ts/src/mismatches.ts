import type { Context, Errors } from 'io-ts'

/** What io-ts's combinators tell of themselves. It is used only for errors, never to decide what is valid. */
export interface Shape {
  readonly name: string
  readonly _tag?: string
  readonly type?: Shape
  readonly types?: ReadonlyArray<Shape>
  readonly props?: Readonly<Record<string, Shape>>
  readonly codomain?: Shape
  /** The field that a tagged union goes by. */
  readonly tag?: string
  readonly value?: unknown
}

/** A place that does not fit: the last entry of `context`. An io-ts `ValidationError` is one. */
export interface Mismatch {
  readonly context: Context
  readonly value: unknown
  readonly message?: string | undefined
}

const WRAPPERS = new Set(['RecursiveType', 'RefinementType', 'ReadonlyType', 'ExactType'])

/** The codec inside those that add nothing to a path. */
export function unwrap(shape: Shape): Shape {
  while (WRAPPERS.has(shape._tag ?? '') && shape.type) shape = shape.type
  return shape
}

/** Whether `context[index]` is a member of a union or an intersection, and so no step into the value. */
export function isMember(context: Context, index: number): boolean {
  const [parent, entry] = [context[index - 1], context[index]]
  if (!parent || !entry) return false
  const { _tag } = unwrap(parent.type)
  if (_tag !== undefined) return _tag === 'UnionType' || _tag === 'IntersectionType'
  // A `pipe` or a custom codec hides what it is made of.
  return /^\d+$/.test(entry.key) && Object.is(parent.actual, entry.actual)
}

/**
 * io-ts reports every member of a union that failed. This keeps the member that came closest, or one mismatch for
 * the union itself if no member got past its surface. All `errors` share their context up to `depth`.
 */
export function mismatchesOf(errors: Errors, depth: number = 0): Mismatch[] {
  const [first] = errors
  const entry = first?.context[depth]
  if (!first || !entry) return errors
  if (errors.length === 1 && first.context.length === depth + 1) return errors
  const groups = groupsOf(errors, depth + 1).map((group) =>
    group[0]?.context[depth + 1] ? mismatchesOf(group, depth + 1) : group,
  )
  if (!isMember(first.context, depth + 1)) return groups.flat()

  const isInside = ({ context }: Mismatch): boolean => context.some((_, i) => i > depth && !isMember(context, i))
  const inside = groups.filter((group) => group.some(isInside))
  if (inside.length === 0) {
    if (groups.length === 1) return groups.flat()
    const message = errors.find((error) => error.message !== undefined)?.message
    return [{ context: first.context.slice(0, depth + 1), value: entry.actual, message }]
  }
  if (unwrap(entry.type)._tag === 'IntersectionType') return groups.flat()
  return inside.reduce((closest, group) => (distance(group) < distance(closest) ? group : closest))
}

/** A missing field or a wrong literal suggests another member was meant, more than a field of the wrong type does. */
function distance(group: Mismatch[]): number {
  const isTelling = ({ context, value }: Mismatch): boolean =>
    value === undefined || (context.at(-1)?.type as Shape | undefined)?._tag === 'LiteralType'
  return group.length + group.filter(isTelling).length
}

/** Splits `errors` into runs that have the same context entry at `depth`. */
function groupsOf(errors: Errors, depth: number): Errors[] {
  const groups: Errors[] = []
  for (const error of errors) {
    const last = groups.at(-1)
    if (last && last[0]?.context[depth] === error.context[depth]) last.push(error)
    else groups.push([error])
  }
  return groups
}
