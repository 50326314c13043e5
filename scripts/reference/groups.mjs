// Puts the names of each page into the groups of the table of contents, in place of TypeDoc's groups by kind.
import { ReflectionGroup, ReflectionKind } from 'typedoc'

const TABLE = 'scripts/reference/contents.mjs'

function groupOf(page, title, children) {
  const group = new ReflectionGroup(title, page)
  group.children = children
  return group
}

function groupByTable(page, key, groups, warn) {
  const left = new Map(page.childrenIncludingDocuments?.map((child) => [child.name, child]))
  const take = (name) => {
    const child = left.get(name)
    if (!left.delete(name)) warn(`${TABLE} lists ${name} under ${key}, which has no such name, or lists it twice.`)
    return child ?? []
  }
  page.groups = Object.entries(groups).map(([title, names]) =>
    groupOf(page, title, (Array.isArray(names) ? names : names.split(/\s+/)).flatMap(take)),
  )
  for (const name of left.keys()) warn(`${name} of ${key} has no group. Add it to ${TABLE}.`)

  // A short list needs no folders in the side bar.
  if (page.kindOf(ReflectionKind.Module) && page.children?.length < 15) page.comment?.modifierTags.add('@hideGroups')

  const order = page.groups.flatMap(({ children }) => children)
  page.childrenIncludingDocuments?.sort((a, b) => order.indexOf(a) - order.indexOf(b))
}

/** What you call on the name itself comes before what you call on an instance. */
function groupMembers(type) {
  const members = type.children ?? []
  const constructors = members.filter((member) => member.kindOf(ReflectionKind.Constructor))
  const statics = members.filter((member) => member.flags.isStatic)
  const others = members.filter((member) => !constructors.includes(member) && !statics.includes(member))
  type.groups = [
    groupOf(type, 'Static members', statics),
    groupOf(type, statics.length > 0 ? 'Instance members' : 'Members', others),
    groupOf(type, 'Constructor', constructors),
  ].filter(({ children }) => children.length > 0)
}

export function groupNames(project, table, warn) {
  const unused = new Set(Object.keys(table))
  const { Module, ClassOrInterface, TypeAlias } = ReflectionKind
  for (const page of [project, ...project.getReflectionsByKind(Module | ClassOrInterface | TypeAlias)]) {
    const key = page.isProject() ? 'frontPage' : page.getFullName()
    if (unused.delete(key) || page.kindOf(Module)) groupByTable(page, key, table[key] ?? {}, warn)
    else groupMembers(page)
  }
  for (const key of unused) warn(`${TABLE} has groups for ${key}, which does not exist.`)
}
