import { describe } from '@polyfx/functor'
import { countError } from './coordination/misuse'

/** Gives the error for a bad value of the option `name`, if it is bad. */
export type Rule = (where: string, name: string, value: unknown) => Error | undefined

/** A number that passes `test`, which `wanted` puts into words. */
export const numberThat =
  (wanted: string, test: (value: number) => boolean): Rule =>
  (where, name, value) => {
    if (typeof value === 'number' && test(value)) return undefined
    const message = `${where}: ${name} must be ${wanted}, but is ${describe(value)}`
    return typeof value === 'number' ? new RangeError(message) : new TypeError(message)
  }

/** A whole number from `least` up. */
export const count =
  (least: number): Rule =>
  (where, name, value) =>
    countError(where, name, value, least)

/** A whole number from 1 up, or `Infinity`. */
export const capacity: Rule = (where, name, value) =>
  value === Infinity ? undefined : countError(where, name, value, 1)

/** Milliseconds from 0 up, `Infinity` included. */
export const duration: Rule = /* @__PURE__ */ numberThat('a number of milliseconds from 0 up', (ms) => ms >= 0)

/** A function. */
export const callback: Rule = (where, name, value) =>
  typeof value === 'function'
    ? undefined
    : new TypeError(`${where}: ${name} must be a function, but is ${describe(value)}`)

/** Like `rule`, and it may be left out. */
export const optional =
  (rule: Rule): Rule =>
  (where, name, value) =>
    value === undefined ? undefined : rule(where, name, value)

/** The first thing that is wrong with `options`. An unknown name is wrong too, as it is most likely a misspelt one. */
export function optionsError<O>(where: string, options: O, rules: Record<keyof O, Rule>): Error | undefined {
  const names = Object.keys(rules) as (keyof O & string)[]
  if (describe(options) !== 'an object') {
    return new TypeError(`${where}: expected options like { ${names.join(', ')} }, but got ${describe(options)}`)
  }
  const unknown = Object.keys(options as object).find((name) => !Object.hasOwn(rules, name))
  if (unknown !== undefined) return new TypeError(`${where}: there is no option ${unknown}, only ${names.join(', ')}`)
  for (const name of names) {
    const error = rules[name](where, name, options[name])
    if (error) return error
  }
  return undefined
}
