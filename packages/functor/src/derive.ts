/** `Base`, with the members of `Added` added or replaced. */
export type Extended<Base, Added> = Omit<Base, keyof Added> & Added

/**
 * For builders: adds a family of derived members to `base`, except that a member which `given` overrides is
 * taken from there. Later families are derived from the result, so they use the overrides too.
 */
export function derive<Base extends object, Added extends object>(
  base: Base,
  given: object,
  family: (F: Base) => Added,
): Extended<Base, Added> {
  const overrides = given as Record<string, unknown>
  const added = Object.entries(family(base)).map(([name, member]) => [name, overrides[name] ?? member])
  // fromEntries keeps the object in V8's fast mode, which assigning this many keys one by one does not.
  return Object.fromEntries([...Object.entries(base), ...added]) as Extended<Base, Added>
}

/** For builders: throws a `TypeError` that lists the primitive functions that `given` lacks. */
export function requirePrimitives(builder: string, given: object, ...names: string[]): void {
  const members = Object(given) as Record<string, unknown>
  const missing = names.filter((name) => typeof members[name] !== 'function')
  if (members['URI'] === undefined) missing.unshift('URI')
  if (missing.length > 0) throw new TypeError(`${builder}: missing primitives: ${missing.join(', ')}`)
}
