// Describes each member once, on the page of the interface that declares it. Those that inherit it only link to it.
import { ReflectionKind } from 'typedoc'

const inherited = new WeakMap()

/** The members that `type` inherits, as they are on other pages. */
export const inheritedBy = (type) => inherited.get(type) ?? []

const parentsOf = (type) => (type.extendedTypes ?? []).flatMap(({ reflection }) => reflection ?? [])

/** Whether `member` only repeats its parent's, as `map: Functor<F>['map']` does. */
const isRestated = ({ name, type }) => type?.type === 'indexedAccess' && type.indexType.value === name

/** The nearest declaration of `name` above `type`. There is none if the parent is not exported, or is a `Pick`. */
function declarationAbove(type, name) {
  for (const parent of parentsOf(type)) {
    const member = parent.children?.find((child) => child.name === name)
    if (member) return originalOf(member) ?? member
  }
}

function originalOf(member) {
  if (!member.flags.isInherited && !isRestated(member)) return undefined
  const original = declarationAbove(member.parent, member.name)
  const saysMore = !member.flags.isInherited && member.comment && !original?.comment?.similarTo(member.comment)
  return saysMore ? undefined : original
}

export function foldInherited(project) {
  const originals = new Map()
  // Someone who fills in an object of options wants them all on one page.
  const types = project.getReflectionsByKind(ReflectionKind.Interface).filter(({ name }) => !name.endsWith('Options'))
  for (const type of types) {
    const copies = (type.children ?? []).filter(originalOf)
    for (const copy of copies) originals.set(copy, originalOf(copy))
    inherited.set(type, copies.map(originalOf))
  }

  for (const { comment } of Object.values(project.reflections)) {
    const parts = comment ? [...comment.summary, ...comment.blockTags.flatMap(({ content }) => content)] : []
    for (const part of parts) if (originals.has(part.target)) part.target = originals.get(part.target)
  }
  for (const copy of originals.keys()) project.removeReflection(copy)
}
