import type { Errors } from 'io-ts'
import { DecodeError, type DecodeIssue } from './decode-errors'
import { isMember, type Mismatch, mismatchesOf, type Shape, unwrap } from './mismatches'
import type { Settings } from './options'
import { excerpt, isSecretName, shorten } from './redact'

const ISSUES_KEPT = 100
const ISSUES_PRINTED = 10

/** The keys and indexes that lead to a part of a value. */
export type Path = ReadonlyArray<string | number>

/** The `DecodeError` for what a codec refused. `errors` are `partial` if it found more. */
export function refusal(errors: Errors, partial: boolean, settings: Settings): DecodeError {
  const mismatches = mismatchesOf(errors)
  const issues = mismatches.slice(0, ISSUES_KEPT).map((mismatch) => issueOf(mismatch, settings))
  return mismatchError(issues, mismatches.length, settings, partial)
}

/** The `DecodeError` for `total` issues, or `atLeast` that many, of which `issues` are the first. */
export function mismatchError(
  issues: DecodeIssue[],
  total: number,
  { where }: Settings,
  atLeast: boolean = false,
): DecodeError {
  const lines = issues.slice(0, ISSUES_PRINTED).map(({ path, expected, actual, message }) => {
    const place = path.length > 120 ? `${path.slice(0, 60)}…${path.slice(-60)}` : path
    return `${place}: expected ${expected}, but got ${actual}${message === undefined ? '' : ` (${message})`}`
  })
  if (total > lines.length) lines.push(`and ${atLeast ? 'at least ' : ''}${total - lines.length} more`)
  return new DecodeError([`${where}: the value does not fit the codec`, ...lines].join('\n  '), 'mismatch', issues)
}

/** Writes a path as JavaScript would, from `$`. A key that the codec declares is no secret, even with `?sort=name`. */
export function showPath(path: Path, { secrets }: Settings, declared: Path = []): string {
  const steps = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`
    const shown = excerpt(key, 60, declared.includes(key) ? [] : secrets)
    return /^[a-z_$][\w$]*$/i.test(shown) ? `.${shown}` : `["${shown}"]`
  })
  return `$${steps.join('')}`
}

function issueOf({ context, value, message }: Mismatch, settings: Settings): DecodeIssue {
  const path = context.flatMap(({ key }, index) => {
    if (index === 0 || isMember(context, index)) return []
    return Array.isArray(context[index - 1]?.actual) && /^\d+$/.test(key) ? Number(key) : key
  })
  const shape: Shape = context.at(-1)?.type ?? { name: 'another value' }
  let expected = shape.name
  const { tag } = unwrap(shape)
  if (tag !== undefined && isRecord(value)) {
    const tags = tagsOf(shape, tag)
    // A tagged union blames the whole object for a tag that it does not know.
    if (tags.length > 0 && !tags.includes(value[tag])) {
      path.push(tag)
      expected = tags.map((known) => JSON.stringify(known)).join(' | ')
      value = value[tag]
    }
  }
  const isSecret = path.some((key) => isSecretName(String(key)))
  const secrets = isSecret && typeof value === 'string' ? [...settings.secrets, value] : settings.secrets
  const declared = context.flatMap(({ type }) => Object.keys(unwrap(type).props ?? {}))
  return {
    path: showPath(path, settings, declared),
    expected: shorten(expected, 80),
    actual: show(value, isSecret, secrets),
    ...(message === undefined ? {} : { message: excerpt(String(message), 120, secrets) }),
  }
}

function tagsOf(wrapped: Shape, tag: string): unknown[] {
  const { types, props } = unwrap(wrapped)
  const field = props?.[tag]
  return field?._tag === 'LiteralType' ? [field.value] : (types?.flatMap((member) => tagsOf(member, tag)) ?? [])
}

/** Says what `value` is without looking inside it, so a cycle, a bigint or a huge array does no harm. */
function show(value: unknown, isSecret: boolean, secrets: ReadonlyArray<string>): string {
  if (value === undefined) return 'nothing'
  if (value === null || typeof value === 'boolean') return String(value)
  if (Array.isArray(value)) return `an array of ${value.length} ${value.length === 1 ? 'item' : 'items'}`
  if (typeof value === 'object') return 'an object'
  if (isSecret || typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`
  const shown = excerpt(String(value), 40, secrets)
  return typeof value === 'string' ? `"${shown}"` : typeof value === 'bigint' ? `${shown}n` : shown
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
