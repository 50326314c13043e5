// Gives a name that is both a type and a value, such as `Queue`, one page: the type's.
import { Comment, CommentTag, ReflectionFlag, ReflectionKind } from 'typedoc'

const merged = new WeakMap()

/**
 * The value that was merged into `type`, if any. Its `summary` is the value's comment. It has a `type` unless it was an
 * object literal, whose members are the page's static members.
 */
export function valueOf(type) {
  const value = merged.get(type)
  return value && { type: value.type, summary: value.tag.content }
}

/** Whether an export is there at run time. */
export const isValue = (exported) =>
  exported.kindOf(ReflectionKind.Function | ReflectionKind.Variable | ReflectionKind.Class) || merged.has(exported)

export function mergeValuesIntoTypes(project, warn) {
  for (const entry of project.getChildrenByKind(ReflectionKind.Module)) {
    const types = entry.getChildrenByKind(ReflectionKind.Interface | ReflectionKind.TypeAlias)
    for (const value of entry.getChildrenByKind(ReflectionKind.Variable)) {
      const type = types.find(({ name }) => name === value.name)
      if (!type) continue
      for (const { tag } of value.comment?.blockTags ?? []) {
        warn(`The value ${value.getFullName()} has an ${tag}, which would not be shown. Move it to the type.`)
      }
      merge(project, value, type)
    }
  }
}

function merge(project, value, type) {
  const members = value.type.type === 'reflection' ? value.type.declaration.children : undefined
  for (const member of members ?? []) {
    member.parent = type
    member.setFlag(ReflectionFlag.Static)
    type.addChild(member)
    project.registerReflection(member, undefined, undefined)
  }

  // As a tag of the type's comment, the value's comment has its links resolved and checked. The theme places it.
  const tag = new CommentTag('@value', value.comment?.summary ?? [])
  tag.skipRendering = true
  type.comment ??= new Comment()
  type.comment.blockTags.push(tag)

  merged.set(type, { type: members ? undefined : value.type, tag })
  project.removeReflection(value)
}
