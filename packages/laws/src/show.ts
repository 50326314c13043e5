const names = new WeakMap<object, string>()
let opaqueCount = 0

/** The errors that an instance makes itself in a lawful program. It may word them as it likes. */
const freelyWorded = ['CancelledError', 'TimeoutError']

/** Makes `value` print as `name`, which no copy of it does. */
export function named<T extends object>(name: string, value: T): T {
  names.set(value, name)
  return value
}

/** What cannot be looked into is equal only to itself. */
function opaque(value: object, kind: string): string {
  names.set(value, `[${kind} #${++opaqueCount}]`)
  return show(value)
}

/** A value as text. The kit compares values by this text, so two that print alike count as equal. */
export function show(value: unknown, parents: ReadonlyArray<object> = []): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return String(value)
  const name = names.get(value)
  if (name !== undefined) return name
  if (typeof value === 'function') return opaque(value, 'Function')
  if (parents.includes(value)) return `[Circular ${parents.indexOf(value)}]`
  const path = [...parents, value]
  return showObject(value, (part) => show(part, path))
}

function showObject(value: object, inner: (part: unknown) => string): string {
  const list = (parts: Iterable<unknown>): string => `[${Array.from(parts, inner).join(', ')}]`
  if (Array.isArray(value)) return list(value)
  // By tag, as `instanceof` fails across the realms that a test runner makes.
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  const isError = tag === 'Error' || tag === 'DOMException'
  const fields = Reflect.ownKeys(value)
    .filter((key) => !isError || !['name', 'message', 'stack'].includes(String(key)))
    .map((key) => `${String(key)}: ${inner(Reflect.get(value, key))}`)
    .sort()
  const record = fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
  if (isError) {
    const { name, message } = value as Error
    return `${name}(${[...(freelyWorded.includes(name) ? [] : [inner(message)]), ...fields].join(', ')})`
  }
  if (tag === 'Map' || tag === 'Set' || ArrayBuffer.isView(value)) return `${tag}(${list(value as Iterable<unknown>)})`
  if (tag === 'Date') return `Date(${Number(value)})`
  if (tag === 'RegExp') return String(value)
  const kind = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object'
  if (tag === 'Object' && kind === 'Object') return record
  if (tag === 'Object' && fields.length > 0) return `${kind} ${record}`
  const { toJSON } = value as { toJSON?: () => unknown }
  return typeof toJSON === 'function' ? `${kind}(${inner(toJSON.call(value))})` : opaque(value, kind)
}
