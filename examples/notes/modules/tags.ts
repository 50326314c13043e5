import { type Either, left, right } from 'fp-ts/Either'
import type { BadTags } from '../errors'

export interface TagChange {
  readonly add?: ReadonlyArray<string> | undefined
  readonly remove?: ReadonlyArray<string> | undefined
}

/** A module need not have effects. This one is pure, so it gives an Either, for `raise.either`. */
export interface Tags {
  readonly apply: (tags: ReadonlyArray<string>, change: TagChange) => Either<BadTags, string[]>
}

const normalize = (tag: string): string => tag.trim().normalize().toLowerCase()

export const liveTags = ({ tagLimit }: { tagLimit: number }): Tags => ({
  apply: (tags, { add = [], remove = [] }) => {
    const invalid = add.find((tag) => !/^[\p{L}\p{M}\p{N}-]+$/u.test(normalize(tag)))
    if (invalid !== undefined) return left({ _tag: 'InvalidTag', tag: invalid })
    const removed = new Set(remove.map(normalize))
    const kept = tags.map(normalize).filter((tag) => !removed.has(tag))
    const result = [...new Set([...kept, ...add.map(normalize)])]
    // A note that is over the limit already can still lose tags.
    return result.length > Math.max(tagLimit, tags.length)
      ? left({ _tag: 'TooManyTags', limit: tagLimit })
      : right(result)
  },
})
