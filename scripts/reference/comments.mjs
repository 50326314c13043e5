// Checks that every entry and export has a summary, and that every main name has an example.
import { Comment, ReflectionKind } from 'typedoc'
import { isValue, valueOf } from './values.mjs'

/** The values that need no example, as `entry.name`. Error classes need none either. */
const withoutExample = [
  /\.URI$/,
  /^polyfx\.make(Functor|Applicative|MonadError|Bracket|MonadDefer|Async|Concurrent|Effect)$/,
  /^polyfx\/laws\.(?!check|test|service)\w+Laws$/,
  /^polyfx\/eslint\.plugin$/,
]

function isMain(exported) {
  const isError = exported.kindOf(ReflectionKind.Class) && exported.name.endsWith('Error')
  return isValue(exported) && !isError && !withoutExample.some((pattern) => pattern.test(exported.getFullName()))
}

/** A function's comment is on its first signature. */
const commentOf = (exported) => exported.comment ?? exported.signatures?.[0].comment

export function checkComments(project, warn) {
  const entries = project.getChildrenByKind(ReflectionKind.Module)
  const exports = entries.flatMap(({ children = [] }) => children).filter((exported) => !exported.isReference())
  for (const each of [...entries, ...exports]) {
    const comment = commentOf(each)
    const place = valueOf(each) ? 'the doc comment of the type' : 'its doc comment'
    if (!Comment.combineDisplayParts(comment?.getShortSummary(true)).trim()) {
      warn(`${each.getFullName()} has no summary. Begin ${place} with one sentence.`)
    }
    if (isMain(each) && !comment?.getTag('@example')) {
      warn(`${each.getFullName()} has no example. Add an @example to ${place}.`)
    }
  }
}
