import { expected, isRecord } from './describe'
import type { Rule } from './rules'

/** A rule for each option, by name. */
export type Rules = Readonly<Record<string, Rule>>

const like = (rules: Rules): string => `options like { ${Object.keys(rules).join(', ')} }`

/** The first name in `options` that has no rule. */
export const unknownOption = (options: object, rules: Rules): string | undefined =>
  Object.keys(options).find((name) => !Object.hasOwn(rules, name))

/** The first thing that is wrong with `options`. An unknown name is wrong too, as it is most likely a misspelt one. */
export function optionsError(where: string, options: unknown, rules: Rules): Error | undefined {
  if (!isRecord(options)) return expected(where, like(rules), options)
  const unknown = unknownOption(options, rules)
  if (unknown === undefined) return openOptionsError(where, options, rules)
  return new TypeError(`${where}: there is no option ${unknown}, only ${Object.keys(rules).join(', ')}`)
}

/**
 * Like `optionsError`, but names without a rule pass. It is for options that are handed on to other code, and for those
 * to which users may be passing a larger object already. `wanted` says what is expected in place of what is no object.
 */
export function openOptionsError(where: string, options: unknown, rules: Rules, wanted?: string): Error | undefined {
  if (typeof options !== 'object' || options === null) return expected(where, wanted ?? like(rules), options)
  for (const name in rules) {
    const error = Object.hasOwn(rules, name) && rules[name]?.(where, name, (options as Record<string, unknown>)[name])
    if (error) return error
  }
  return undefined
}
