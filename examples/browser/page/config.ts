import * as t from 'io-ts'

/** What serve.ts tells the page. There is no token in it: the page calls the API as an anonymous visitor. */
export const Config = t.type({
  baseUrl: t.string,
  /** Whether `baseUrl` is the embedded server, which takes a mode as the first part of each path. */
  embedded: t.boolean,
  settings: t.type({ org: t.string, limit: t.number, concurrency: t.number, timeout: t.number }),
})
export type Config = t.TypeOf<typeof Config>
