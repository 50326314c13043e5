import type { Settings } from './options'
import { redactUrl, secretsOf, shorten } from './redact'

/** What is known of a request when it is built. */
export interface RequestFacts {
  /** The settings of the call, whose `where` is the name of the function. */
  readonly call: Settings
  readonly method: string
  readonly url: URL
  readonly headers: Headers | undefined
}

/** The settings of one exchange. What an error should say and hide is worked out only if there is an error. */
export class ExchangeSettings implements Settings {
  readonly maxBytes: number
  readonly maxDepth: number
  readonly encoding: string | undefined
  private found: ReadonlyArray<string> | undefined = undefined

  constructor(
    private readonly request: RequestFacts,
    private readonly response?: Response,
  ) {
    this.maxBytes = request.call.maxBytes
    this.maxDepth = request.call.maxDepth
    this.encoding = request.call.encoding
  }

  get where(): string {
    return `${this.request.method} ${shorten(redactUrl(this.request.url), 200)}`
  }

  get secrets(): ReadonlyArray<string> {
    return (this.found ??= [...secretsOf(this.request.url, this.request.headers ?? []), ...this.learned()])
  }

  /** The cookies that the reply sets, and the query of a redirect. */
  private learned(): string[] {
    if (!this.response) return []
    const { url, headers } = this.response
    const cookies = headers.has('set-cookie') ? [...headers].filter(([name]) => name === 'set-cookie') : []
    const redirected = url && url !== this.request.url.href
    return redirected || cookies.length > 0 ? secretsOf(new URL(url || '', this.request.url), cookies) : []
  }
}
