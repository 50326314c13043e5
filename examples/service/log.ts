import type { Async, Kind } from 'polyfx'
import { Local } from 'polyfx/std'

/** Set once for each request. Whatever runs for it can read it, with no parameter passed along. */
export const requestId = Local.make('-')

export type Log<F> = (event: string, fields?: object) => Kind<F, void>

/** One line of JSON for each event, so that a client's text cannot forge a line. */
export const liveLog =
  <F>({ F }: { F: Async<F> }): Log<F> =>
  (event, fields) =>
    F.map(requestId.get(F), (request) => console.log(JSON.stringify({ request, event, ...fields })))

export const describeError = (error: unknown) => (error instanceof Error ? error.stack : String(error))

/** The last line of a service that fails, on standard error. */
export function logFatal(error: unknown): void {
  const cause = error instanceof Error && error.cause !== undefined ? describeError(error.cause) : undefined
  console.error(JSON.stringify({ event: 'fatal', error: describeError(error), cause }))
}
