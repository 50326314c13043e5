/** A thrown value on its way between threads. `structuredClone` alone would drop an error's name and fields. */
export type Packed =
  | { readonly value: unknown }
  | { readonly items: ReadonlyArray<Packed | undefined> }
  | { readonly base: string; readonly fields: ReadonlyArray<[key: string, value: Packed, enumerable: boolean]> }

/** What a thread sends beside the results of its tasks. */
export type Notice =
  | { readonly stream: 'stdout' | 'stderr'; readonly bytes: Uint8Array; readonly wantsAnswer: boolean }
  /** An uncaught error. It is a leftover if it stems from a task that has ended. */
  | { readonly crash: Packed | undefined; readonly isLeftover: boolean }

/** Makes the value anew. An error gets the built-in class that is nearest to its own. */
export function unpack(packed: Packed | undefined, seen = new Map<Packed, unknown>()): unknown {
  if (!packed || 'value' in packed) return packed?.value
  if (seen.has(packed)) return seen.get(packed)
  if ('items' in packed) {
    const items: unknown[] = []
    seen.set(packed, items)
    for (const item of packed.items) items.push(unpack(item, seen))
    return items
  }
  const Base = (globalThis as Record<string, unknown>)[packed.base] as new (errors?: []) => Error
  const error = packed.base === 'AggregateError' ? new Base([]) : new Base()
  seen.set(packed, error)
  for (const [key, field, enumerable] of packed.fields) {
    Object.defineProperty(error, key, { value: unpack(field, seen), enumerable, writable: true, configurable: true })
  }
  return error
}
