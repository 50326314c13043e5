/**
 * The source of `(scope) => [left, right]`, as `left ≡ right`. Reading it off the function means that what a
 * failure shows is what ran. It is for display only, so a minifier can make it ugly but never wrong.
 */
export function equationSource(sides: unknown, relation: string): string {
  const source = String(sides).replace(/\s+/g, ' ')
  const [, parameters = '', body] = /^\(\{(.*?)\}\) ?=> ?\[(.*)\]$/.exec(source) ?? []
  if (body === undefined) return source
  // A bundler renames a variable that shadows another, as in `{ left: left2 }`.
  const renames = new Map(Array.from(parameters.matchAll(/(\w+): ?(\w+)/g), ([, name, alias]) => [alias, name]))
  const code = body.replace(/\w+/g, (word) => renames.get(word) ?? word).replace(/\bvoid 0\b/g, 'undefined')
  const comma = topLevelComma(code)
  const tidy = (side: string): string =>
    side
      .replace(/([([]) /g, '$1')
      .replace(/,? ([)\]])/g, '$1')
      .replace(/^ |,? $/g, '')
  return `${tidy(code.slice(0, comma))} ${relation} ${tidy(code.slice(comma + 1))}`
}

function topLevelComma(code: string): number {
  let depth = 0
  for (const { 0: mark, index } of code.matchAll(/[()[\]{},]/g)) {
    if (mark !== ',') depth += '([{'.includes(mark) ? 1 : -1
    else if (depth === 0) return index
  }
  return code.length
}
