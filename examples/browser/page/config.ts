import * as t from 'io-ts'
import { interpreters } from '../../command/interpreters'

/** What serve.ts tells the page. There is no token in it: the page calls the API as an anonymous visitor. */
export const Config = t.type({
  baseUrl: t.string,
  /** Whether `baseUrl` is the embedded server, which takes a mode as the first part of each path. */
  embedded: t.boolean,
  /** The one that the page starts on, unless its address names another. */
  interpreter: t.keyof(interpreters),
  settings: t.type({ org: t.string, limit: t.number, concurrency: t.number, timeout: t.number }),
})
export type Config = t.TypeOf<typeof Config>

/** For each case: its own code, and that of the steps that it uses. */
export const Sources = t.record(t.string, t.type({ code: t.string, uses: t.string }))
export type Sources = t.TypeOf<typeof Sources>
