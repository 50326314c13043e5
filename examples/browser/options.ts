import { messageOf } from '../github/errors'
import { printable } from '../github/printable'
import { ORG } from '../github/server'
import type { Settings } from './env'
import { namesIn } from './menu'

/** The flags that cli.ts and serve.ts share, as `parseArgs` takes them. */
export const sharedFlags = {
  'base-url': { type: 'string' },
  org: { type: 'string' },
  limit: { type: 'string', default: '12' },
  concurrency: { type: 'string', default: '4' },
  timeout: { type: 'string', default: '2000' },
  help: { type: 'boolean', short: 'h' },
} as const

export const sharedHelp = `\
  --base-url URL      another API than the embedded one, such as https://api.github.com
  --org NAME          the organization to browse; needed with --base-url
  --limit N           the most repositories to list (default ${sharedFlags.limit.default})
  --concurrency N     the most requests in flight for a list (default ${sharedFlags.concurrency.default})
  --timeout MS        the time allowed by the cases with a timeout (default ${sharedFlags.timeout.default})
  -h, --help          show this text`

export interface SharedOptions {
  readonly baseUrl: string | undefined
  readonly settings: Settings
}

type SharedValues = Record<'limit' | 'concurrency' | 'timeout', string> & { 'base-url'?: string; org?: string }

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
  return { baseUrl, settings }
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

export function wholeNumber(flag: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
  throw new Error(`${flag} must be a whole number from ${min} to ${max}, but is "${text}"`)
}

export function oneOf<K extends string>(what: string, text: string, table: Record<K, unknown>): K {
  const found = namesIn(table).find((name) => name === text)
  if (found) return found
  throw new Error(`${what} must be one of ${namesIn(table).join(', ')}, but is "${text}"`)
}

/** Parses the command line and starts the program. A mistake in it is explained in a line, with exit code 2. */
export function command<O>(help: string, parse: (args: string[]) => O | 'help', start: (options: O) => void): void {
  let options: O | 'help'
  try {
    options = parse(process.argv.slice(2))
  } catch (error) {
    // `parseArgs` goes on to say how to pass values that start with a dash, and no value here does.
    const [mistake = ''] = messageOf(error).split(/\sTo specify/)
    console.error(`${printable(mistake.replaceAll('\n', ' '))}\nRun with --help to see the options.`)
    process.exitCode = 2
    return
  }
  if (options === 'help') console.log(help)
  else start(options)
}
