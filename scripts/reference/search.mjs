// Has the search find a member as it is written in code: `Queue.bounded`, `IO.sleep` or `F.sleep`.
import { ReflectionKind } from 'typedoc'
import { inheritedBy } from './inherited.mjs'
import { valueOf } from './values.mjs'

/** The members of each interpreter, with the names through which they are called. */
function ownersOfOperations(results) {
  const owners = new Map()
  for (const result of results) {
    const instance = valueOf(result)?.type?.reflection
    if (!instance?.kindOf(ReflectionKind.Interface)) continue
    for (const member of [...(instance.children ?? []), ...inheritedBy(instance)]) {
      owners.set(member, [...(owners.get(member) ?? ['F']), result.name])
    }
  }
  return owners
}

/** An export comes first, then an operation of `F`, and then any other member. */
function boostOf(result, owners) {
  if (!result.kindOf(ReflectionKind.SomeMember)) return 2
  return owners.has(result) ? 1.5 : 1
}

const isOnEveryError = ({ parent, name }) =>
  parent.kindOf(ReflectionKind.Class) && ['constructor', 'name'].includes(name)

export function tuneSearch(event) {
  const { searchResults, searchFields, searchFieldWeights } = event
  for (const result of searchResults.filter(isOnEveryError)) event.removeResult(searchResults.indexOf(result))

  const owners = ownersOfOperations(searchResults)
  searchFieldWeights.qualified = 1
  for (const [index, result] of searchResults.entries()) {
    result.relevanceBoost = boostOf(result, owners)
    if (!result.kindOf(ReflectionKind.SomeMember)) continue
    const names = [result.parent.name, ...(owners.get(result) ?? [])]
    searchFields[index].qualified = names.map((name) => `${name}.${result.name}`).join(' ')
  }
}
