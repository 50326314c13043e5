/** Adds the next item of an iterator to the list of those taken, and says whether there was one. */
export type Pull = () => boolean

/**
 * Whether `items` makes its items as it is asked, and only once, as a generator does. The iterator of a built-in
 * collection, such as `map.values()`, does not count: its items exist already, and the collection may change.
 */
export function isOneShot<A>(items: Iterable<A>): items is IterableIterator<A> {
  const { next, [Symbol.toStringTag]: tag } = items as { next?: unknown; [Symbol.toStringTag]?: unknown }
  return typeof next === 'function' && !/ Iterator$/.test(String(tag)) && (items[Symbol.iterator]() as object) === items
}

/** The `Pull` that all runs of one traversal share. An iterator that has thrown looks finished, so its error is kept. */
export function pulling<A>(iterator: Iterator<A>, taken: A[]): Pull {
  let pull: Pull = () => {
    try {
      const step = iterator.next()
      if (step.done) pull = () => false
      else taken.push(step.value)
      return !step.done
    } catch (error) {
      pull = () => {
        throw error
      }
      throw error
    }
  }
  return () => pull()
}
