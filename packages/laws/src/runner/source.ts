/*
 * Reading a law off its function means that what a failure shows is what ran. It is for display only, so a minifier
 * can make it ugly but never wrong.
 */

/** The source of `(scope) => [left, right]`, as `left ≡ right`. */
export function equationSource(sides: unknown, relation: string): string {
  const source = programSource(sides)
  const [, code] = /^\[(.*)\]$/.exec(source) ?? []
  if (code === undefined) return source
  const comma = topLevelComma(code)
  return `${code.slice(0, comma)} ${relation} ${code.slice(comma + 1).trim()}`
}

/** The source of `(scope) => program`, as `program`, on one line. */
export function programSource(program: unknown): string {
  const source = String(program).replace(/\s+/g, ' ')
  const [, parameters = '', body] = /^\(\{(.*?)\}\) ?=> ?(.*)$/.exec(source) ?? []
  if (body === undefined) return source
  // A bundler renames a variable that shadows another, as in `{ left: left2 }`.
  const renames = new Map(Array.from(parameters.matchAll(/(\w+): ?(\w+)/g), ([, name, alias]) => [alias, name]))
  return body
    .replace(/\w+/g, (word) => renames.get(word) ?? word)
    .replace(/\bvoid 0\b/g, 'undefined')
    .replace(/([([]) /g, '$1')
    .replace(/,? ([)\]])/g, '$1')
    .replace(/ \.(?=\w)/g, '.')
}

function topLevelComma(code: string): number {
  let depth = 0
  for (const { 0: mark, index } of code.matchAll(/[()[\]{},]/g)) {
    if (mark !== ',') depth += '([{'.includes(mark) ? 1 : -1
    else if (depth === 0) return index
  }
  return code.length
}
