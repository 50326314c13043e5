import { interpreterFlag, interpreterHelp, interpreterNamed } from '../command/command'
import type { InterpreterName } from '../command/interpreters'
import { wholeNumber } from '../command/values'
import { ORG } from '../github/server'
import type { Settings } from './env'

/** The flags that cli.ts and serve.ts share, as `parseArgs` takes them. */
export const sharedFlags = {
  ...interpreterFlag,
  'base-url': { type: 'string' },
  org: { type: 'string' },
  limit: { type: 'string', default: '12' },
  concurrency: { type: 'string', default: '4' },
  timeout: { type: 'string', default: '2000' },
} as const

export const sharedHelp = `\
${interpreterHelp}
  --base-url URL      an API to use, such as https://api.github.com
  --org NAME          the organization to browse; needed with --base-url
  --limit N           the most repositories to list (default ${sharedFlags.limit.default})
  --concurrency N     the most requests in flight for a list (default ${sharedFlags.concurrency.default})
  --timeout MS        for the cases with a timeout (default ${sharedFlags.timeout.default})`

export interface SharedOptions {
  readonly interpreter: InterpreterName
  readonly baseUrl: string | undefined
  readonly settings: Settings
}

type SharedValues = Record<'limit' | 'concurrency' | 'timeout', string> &
  Partial<Record<'interpreter' | 'base-url' | 'org', string>>

export function sharedOptions(values: SharedValues): SharedOptions {
  const baseUrl = values['base-url'] === undefined ? undefined : checkedUrl(values['base-url'])
  if (baseUrl && values.org === undefined) throw new Error('--base-url needs --org, the organization to browse')
  const { org = ORG } = values
  if (!/^\w[\w-]*$/.test(org)) throw new Error(`--org must be made of letters, digits and hyphens, but is "${org}"`)
  const settings = {
    org,
    limit: wholeNumber('--limit', values.limit, 1, 1000),
    // GitHub allows no more than 100 at once.
    concurrency: wholeNumber('--concurrency', values.concurrency, 1, 100),
    timeout: wholeNumber('--timeout', values.timeout, 1, 3_600_000),
  }
  return { interpreter: interpreterNamed(values.interpreter), baseUrl, settings }
}

/** The errors do not quote the URL, which may hold a password. */
function checkedUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    throw new Error('--base-url must be a whole http or https address, such as https://api.github.com')
  }
  if (url.href !== url.origin + url.pathname)
    throw new Error('--base-url must have no user, password, query or fragment')
  return url.href
}
