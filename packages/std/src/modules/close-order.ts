/** Who has read whom among the modules of one use of `wire.resource`, and so which to close next. */
export class CloseOrder {
  private readonly reads = new Map<PropertyKey, Set<PropertyKey>>()
  private readonly readers = new Map<PropertyKey, Set<PropertyKey>>()
  /** The Resources that are open, oldest first. */
  private readonly open: PropertyKey[] = []
  private readonly taken = new Set<PropertyKey>()

  noteRead(reader: PropertyKey, name: PropertyKey): void {
    if (this.reads.get(reader)?.has(name)) return
    this.reads.set(reader, (this.reads.get(reader) ?? new Set()).add(name))
    this.readers.set(name, (this.readers.get(name) ?? new Set()).add(reader))
  }

  noteOpen(name: PropertyKey): void {
    this.open.push(name)
  }

  /** Takes the newest Resource that no open one has read, directly or through others. Reads in a circle do not count. */
  takeNext(): PropertyKey {
    const { open } = this
    let index = open.length - 1
    for (let reader = this.readerOf(index); reader >= 0; reader = this.readerOf(index)) index = reader
    const name = open.splice(index, 1)[0] as PropertyKey
    this.taken.add(name)
    return name
  }

  private readerOf(index: number): number {
    const name = this.open[index] as PropertyKey
    const readers = this.reach(name, this.readers)
    if (readers.size === 1) return -1
    const read = this.reach(name, this.reads)
    return this.open.findLastIndex((other) => readers.has(other) && !read.has(other))
  }

  private reach(from: PropertyKey, edges: Map<PropertyKey, Set<PropertyKey>>): Set<PropertyKey> {
    const found = new Set([from])
    for (const name of found) for (const next of edges.get(name) ?? []) if (!this.taken.has(next)) found.add(next)
    return found
  }
}
