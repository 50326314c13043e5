import { LinkedList, ListNode } from '@polyfx/kernel'

class Entry<V> extends ListNode {
  constructor(
    readonly key: unknown,
    readonly value: V,
    readonly expires: number,
  ) {
    super()
  }
}

/**
 * Values by key, which expire, and of which the least recently used makes room. The order is a list of its own: that
 * of a `Map` would do, but V8 takes time in proportion to its size to find the first key after many deletions.
 */
export class Lru<V> {
  private readonly entries = new Map<unknown, Entry<V>>()
  /** The least recently used comes first. */
  private order = new LinkedList<Entry<V>>()

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.entries.size
  }

  /** The entry, unless it has expired by `now`. This counts as a use. */
  get(key: unknown, now: number): { readonly value: V } | undefined {
    const entry = this.entries.get(key)
    if (!entry) return undefined
    if (entry.expires <= now) return void this.delete(key)
    entry.leave()
    return this.order.add(entry)
  }

  set(key: unknown, value: V, expires: number, now: number): void {
    const { entries, order } = this
    entries.get(key)?.leave()
    entries.set(key, order.add(new Entry(key, value, expires)))
    // What has expired goes too as it comes up, so that keys which are never asked for again do not pile up.
    while (order.first && (entries.size > this.capacity || order.first.expires <= now)) this.delete(order.first.key)
  }

  delete(key: unknown): void {
    this.entries.get(key)?.leave()
    this.entries.delete(key)
  }

  clear(): void {
    this.entries.clear()
    this.order = new LinkedList()
  }
}
