/*
 * Checks of one option or argument. Each gives the error and does not throw it, as most callers fail an effect with it.
 * A value of the wrong type is a `TypeError`, and a number out of range a `RangeError`.
 */
import { describe } from './describe'

/** Gives the error for a bad `value` of what `where` calls `name`, if it is bad. */
export type Rule = (where: string, name: string, value: unknown) => Error | undefined

const refusal = (where: string, name: string, wanted: string, value: unknown, Class = TypeError): Error =>
  new Class(`${where}: ${name} must be ${wanted}, but is ${describe(value)}`)

/** A value that passes `test`, which `wanted` puts into words. */
export const valueThat =
  (wanted: string, test: (value: unknown) => boolean): Rule =>
  (where, name, value) =>
    test(value) ? undefined : refusal(where, name, wanted, value)

/** A number that passes `test`, which `wanted` puts into words. */
export const numberThat =
  (wanted: string, test: (value: number) => boolean): Rule =>
  (where, name, value) => {
    if (typeof value !== 'number') return refusal(where, name, wanted, value)
    return test(value) ? undefined : refusal(where, name, wanted, value, RangeError)
  }

/** A whole number from `least` up, which may be `-Infinity`. */
export const wholeNumber = (least: number, wanted: string = `a whole number from ${least} up`): Rule =>
  numberThat(wanted, (n) => Number.isSafeInteger(n) && n >= least)

/** A whole number from `least` up, or `Infinity` for no limit. */
export const limit = (least: number): Rule =>
  numberThat(`a whole number from ${least} up`, (n) => Math.floor(n) === n && n >= least)

/** Milliseconds from 0 up, `Infinity` included. */
export const duration: Rule = /* @__PURE__ */ numberThat('a number of milliseconds from 0 up', (ms) => ms >= 0)

/** A function. */
export const callback: Rule = /* @__PURE__ */ valueThat('a function', (value) => typeof value === 'function')

/** `true` or `false`. */
export const flag: Rule = /* @__PURE__ */ valueThat('a boolean', (value) => typeof value === 'boolean')

/** One of two or more strings. */
export const oneOf = (...words: string[]): Rule =>
  valueThat(`'${words.slice(0, -1).join("', '")}' or '${words.at(-1)}'`, (value) => words.includes(value as string))

/** Like `rule`, and it may be left out. */
export const optional =
  (rule: Rule): Rule =>
  (where, name, value) =>
    value === undefined ? undefined : rule(where, name, value)

/** Anything at all, for an option that is checked elsewhere. */
export const anything: Rule = () => undefined

/** Throws what a check gave, if it gave anything. It is for callers that have no effect to fail. */
export function throwIf(error: Error | undefined): void {
  if (error) throw error
}
