import { NetworkError } from './http-errors'
import type { Settings } from './options'
import { excerpt } from './redact'

const CAUSES_KEPT = 5

type Cause = Error & { code?: string }

/** The `NetworkError` for what `fetch` threw while the request was at `stage`. */
export function networkFailure(stage: string, thrown: unknown, { where, secrets }: Settings): NetworkError {
  const causes = causesOf(thrown, secrets)
  const code = causes.findLast((cause) => cause.code !== undefined)?.code
  const detail = causes.findLast((cause) => cause.message !== '')?.message ?? code ?? 'no reason was given'
  return new NetworkError(`${where}: ${stage}: ${detail}`, { code, cause: causes[0] })
}

/** Copies of an error and its causes. The originals can hold the URL, the headers, or raw bytes of the reply. */
function causesOf(thrown: unknown, secrets: ReadonlyArray<string>): Cause[] {
  const causes: Cause[] = []
  for (let next = thrown; next !== undefined && next !== null && causes.length < CAUSES_KEPT;) {
    const { name = 'Error', message = next, code, cause, errors } = next as Record<string, unknown>
    const copy: Cause = new Error(excerpt(String(message), 200, secrets))
    copy.name = String(name)
    copy.stack = `${copy.name}: ${copy.message}`
    if (typeof code === 'string') copy.code = code
    const outer = causes.at(-1)
    if (outer) outer.cause = copy
    causes.push(copy)
    // A host with several addresses fails with an AggregateError, which has no message of its own.
    next = cause ?? (Array.isArray(errors) ? errors[0] : undefined)
  }
  return causes
}
