/** Adds the next item of an iterator to the list of those taken, and says whether there was one. */
export type Pull = () => boolean

const READ_AHEAD_ITEMS = 1_000_000

/** For items that are slow to make or large, of which a million would hang the thread or fill the heap. */
const READ_AHEAD_MS = 100

const tagOf = (value: object): string => String((value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag])

/**
 * Whether `items` makes its items as it is asked, and only once, as a generator does. The iterator of a built-in
 * collection, such as `map.values()`, does not count: its items exist already, and the collection may change.
 */
export function isOneShot<A>(items: Iterable<A>): items is IterableIterator<A> {
  const { next } = items as { next?: unknown }
  return (
    typeof next === 'function' && !/ Iterator$/.test(tagOf(items)) && (items[Symbol.iterator]() as object) === items
  )
}

/** The `Pull` that all runs of one traversal share. For an iterator helper, it fills `taken` at once if it can. */
export function pulling<A>(iterator: Iterator<A>, taken: A[]): Pull {
  const pull = onDemand(iterator, taken)
  if (tagOf(iterator) === 'Iterator Helper') readAhead(pull)
  return pull
}

/**
 * A helper does not show its source. `map.values().filter(f)` must be copied before the map changes, and
 * `generator().map(f)` may never end. So this copies within limits, and leaves the rest to be taken on demand.
 */
function readAhead(pull: Pull): void {
  let spent = 0
  try {
    for (let count = 1, last = Date.now(); pull() && count < READ_AHEAD_ITEMS && spent < READ_AHEAD_MS; count++) {
      const now = Date.now()
      // One stall, such as a garbage collection, must not cut a copy short.
      spent += Math.min(now - last, READ_AHEAD_MS / 10)
      last = now
    }
  } catch {
    // `pull` throws it again when the traversal gets that far.
  }
}

/** An iterator that has thrown looks finished, so its error is kept. */
function onDemand<A>(iterator: Iterator<A>, taken: A[]): Pull {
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
