import { type Attributes, type Span, SpanStatusCode } from '@opentelemetry/api'
import { describe } from '@polyfx/kernel'
import { unwrapRaised } from '@polyfx/std'

/** The most errors that one span tells of. */
const MAX_ERRORS = 10

const fieldsOf = (error: unknown): Record<string, unknown> => Object(error) as Record<string, unknown>

const firstText = (...values: unknown[]): string | undefined =>
  values.find((value): value is string => typeof value === 'string' && value !== '')

/** Whether `error` has the name of a built-in class that it extends, as with `class Declined extends Error {}`. */
function inheritsName(error: object): boolean {
  const { name, constructor } = fieldsOf(error)
  const isBuiltIn = typeof name === 'string' && /^(Type|Range|Syntax|Reference|Eval|URI|Aggregate)?Error$/.test(name)
  return isBuiltIn && !Object.hasOwn(error, 'name') && fieldsOf(constructor).name !== name
}

/** What tells `error` from others of another kind: its tag, its name or class, or else its code. */
function typeOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return '_OTHER'
  const { _tag, name, code, constructor } = fieldsOf(error)
  const telling = (text: unknown): unknown => (/^(error|object)$/i.test(String(text)) ? undefined : text)
  const names = [inheritsName(error) ? undefined : name, fieldsOf(constructor).name].map(telling)
  return firstText(_tag, ...names, code, name) ?? '_OTHER'
}

function messageOf(error: unknown): string {
  const { message } = fieldsOf(error)
  const type = typeOf(error)
  return typeof message === 'string' ? message : (firstText(error, type === '_OTHER' ? '' : type) ?? describe(error))
}

/** The stack of `error`, and after it those of its causes and of what an `AggregateError` holds. Each has its code. */
function stackOf(error: unknown): string | undefined {
  const errors = new Set([error])
  for (const each of errors) {
    const { cause, errors: parts } = fieldsOf(each)
    const inner = [cause, ...(Array.isArray(parts) ? (parts as unknown[]).slice(0, MAX_ERRORS) : [])]
    for (const next of inner)
      if (next !== undefined && next !== null && errors.size < MAX_ERRORS) errors.add(unwrapRaised(next))
  }
  if (errors.size === 1 && typeof fieldsOf(error).stack !== 'string') return undefined
  const texts = [...errors].map((each) => {
    const { stack, code } = fieldsOf(each)
    const text =
      firstText(stack) ?? [...new Set([typeOf(each), messageOf(each)])].filter((part) => part !== '_OTHER').join(': ')
    return typeof code === 'string' && !text.includes(code) ? `${text}\n    code: ${code}` : text
  })
  return texts.join('\nCaused by: ')
}

/**
 * Records `failure` as the exception, the status and the `error.type` of `span`, unless the user has set the last.
 * @param given The attributes that the span was started with.
 */
export function recordFailure(span: Span, failure: unknown, given: Attributes | undefined): void {
  const error = unwrapRaised(failure)
  const exception = { name: typeOf(error), message: messageOf(error) }
  // The API cannot read a span. One of the SDK's is a `ReadableSpan` too.
  const { attributes = given } = span as { attributes?: Attributes }
  if (attributes?.['error.type'] === undefined) span.setAttribute('error.type', exception.name)
  span.setStatus({ code: SpanStatusCode.ERROR, message: exception.message })
  // Last, as it reads the most of what the user has made, and any getter may throw.
  const stack = stackOf(error)
  span.recordException(stack === undefined ? exception : { ...exception, stack })
}
