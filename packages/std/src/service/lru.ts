interface Link {
  older: Link
  newer: Link
}

interface Entry<V> extends Link {
  readonly key: unknown
  readonly value: V
  readonly expires: number
}

/**
 * Values by key, which expire, and of which the least recently used makes room. The order is a ring of its own: that
 * of a `Map` would do, but V8 takes time in proportion to its size to find the first key after many deletions.
 */
export class Lru<V> implements Link {
  /** The entry that was used last. */
  older: Link = this
  /** The entry that goes first. */
  newer: Link = this
  private readonly entries = new Map<unknown, Entry<V>>()

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.entries.size
  }

  /** The entry, unless it has expired by `now`. This counts as a use. */
  get(key: unknown, now: number): { readonly value: V } | undefined {
    const entry = this.entries.get(key)
    if (!entry) return undefined
    if (entry.expires <= now) return void this.delete(key)
    unlink(entry)
    return this.append(entry)
  }

  set(key: unknown, value: V, expires: number, now: number): void {
    const old = this.entries.get(key)
    if (old) unlink(old)
    this.entries.set(key, this.append({ key, value, expires, older: this, newer: this }))
    // What has expired goes too as it comes up, so that keys which are never asked for again do not pile up.
    while (this.newer !== this) {
      const first = this.newer as Entry<V>
      if (this.size <= this.capacity && first.expires > now) break
      this.delete(first.key)
    }
  }

  delete(key: unknown): void {
    const entry = this.entries.get(key)
    if (entry) unlink(entry)
    this.entries.delete(key)
  }

  clear(): void {
    this.entries.clear()
    this.older = this.newer = this
  }

  private append(entry: Entry<V>): Entry<V> {
    entry.older = this.older
    entry.newer = this
    this.older = this.older.newer = entry
    return entry
  }
}

function unlink({ older, newer }: Link): void {
  older.newer = newer
  newer.older = older
}
