// Each reader of a flag's value throws an error that names the flag, what it takes and what it was given.

/** The keys of a table, with their type. */
export const namesIn = <K extends string>(table: Record<K, unknown>): K[] =>
  Object.keys(table).filter((key): key is K => key in table)

export function oneOf<K extends string>(what: string, text: string, table: Record<K, unknown>): K {
  const found = namesIn(table).find((name) => name === text)
  if (found) return found
  throw new Error(`${what} must be one of ${namesIn(table).join(', ')}, but is "${text}"`)
}

export function wholeNumber(flag: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
  throw new Error(`${flag} must be a whole number from ${min} to ${max}, but is "${text}"`)
}
