import { describe, uriOf } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import { isRaised } from '@polyfx/std'
import type { FaultyCall } from './injector'

const MAX_PARTS = 8
const MAX_DEPTH = 3

/** The start of a value, on one line. It calls no getter, and two runs that are alike give the same text. */
export function preview(value: unknown, depth: number = 0): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  try {
    return previewObject(value, (part) => (depth < MAX_DEPTH ? preview(part, depth + 1) : '…'))
  } catch {
    return 'an object'
  }
}

function previewObject(value: object, inner: (part: unknown) => string): string {
  if (uriOf(value) !== undefined) return 'an effect'
  if (isRaised(value)) return `a raise of ${inner(value.error)}`
  const list = <A>(parts: ReadonlyArray<A>, text: (part: A) => string): string =>
    [...parts.slice(0, MAX_PARTS).map(text), ...(parts.length > MAX_PARTS ? ['…'] : [])].join(', ')
  if (Array.isArray(value)) return `[${list(value, inner)}]`
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  if (tag === 'Error' || tag === 'DOMException') return String(value).split('\n')[0] as string
  if (tag === 'Date') return (value as Date).toJSON() ?? 'Invalid Date'
  if (tag === 'Map' || tag === 'Set') return `${tag} [${list([...(value as Set<unknown>)], inner)}]`
  if (tag !== 'Object') return tag === 'Promise' ? describe(value) : `a ${tag}`
  const fields = list(Object.keys(value), (key) => {
    const field = Object.getOwnPropertyDescriptor(value, key)
    return `${key}: ${field?.get ? '…' : inner(field?.value)}`
  })
  return fields ? `{ ${fields} }` : '{}'
}

/** A call, as it would be written. */
export function callText({ name, args, isMethod, isRelease }: FaultyCall): string {
  const written = isMethod ? `${name}(${args.map((arg) => preview(arg)).join(', ')})` : name
  return isRelease ? `the release of ${written}` : written
}

/** What is said of something that ended so. */
export function outcomeText(outcome: Outcome<unknown>): string {
  if (outcome._tag === 'Cancelled') return 'is cancelled'
  if (outcome._tag === 'Failed') return `fails with ${preview(outcome.error)}`
  const { value } = outcome
  const isNothing = Array.isArray(value)
    ? value.length > 0 && value.every((part) => part === undefined)
    : value === undefined
  return isNothing ? 'succeeds' : `gives ${preview(value)}`
}
