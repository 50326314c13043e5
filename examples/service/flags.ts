import { parseArgs } from 'node:util'
import { Client } from 'pg'
import { interpreterFlag, interpreterHelp, interpreterNamed } from '../command/command'
import { wholeNumber } from '../command/values'

export const help = `Usage: npm run example:service -- [options]

An order service on Fastify and Postgres. Ctrl-C stops it, once it has finished what it accepted.
SIGUSR2 makes it print what each request is waiting for.

Options
${interpreterHelp}
  --port N            the port on 127.0.0.1, or 0 for a free one (default 3000)
  --data FOLDER       where the embedded database is kept (default: in memory)
  --database-url URL  a PostgreSQL server to use instead, as postgres://user@host/database
  --prices URL        the price service (default: a flaky one of its own)
  --trace             print each span as it ends`

const text = { type: 'string' } as const
const flags = { port: text, data: text, 'database-url': text, prices: text, trace: { type: 'boolean' } } as const

/** Throws on a mistake. No message quotes a URL of a database, as it may hold a password. */
export function parse(args: string[]) {
  const { values, positionals } = parseArgs({ args, options: { ...interpreterFlag, ...flags }, allowPositionals: true })
  const { interpreter, port = '3000', 'database-url': databaseUrl, prices, trace } = values
  if (positionals.length > 0) throw new Error('Unexpected argument: each value needs a flag before it')
  // PGlite's own ways to name a folder, and none.
  const data = values.data?.startsWith('memory://') ? undefined : values.data?.replace(/^file:\/\//, '')
  if (data === '' || data?.includes('://')) throw new Error('--data must name a folder')
  if (values.data !== undefined && databaseUrl !== undefined) throw new Error('Give --data or --database-url, not both')
  if (databaseUrl !== undefined) checkDatabaseUrl(databaseUrl)
  if (prices !== undefined && !/^https?:\/\/[^/]/.test(prices)) throw new Error('--prices must be an http or https URL')
  const settings = {
    port: wholeNumber('--port', port, 0, 65_535),
    data,
    databaseUrl,
    prices: prices?.replace(/\/$/, ''),
  }
  return { interpreter: interpreterNamed(interpreter), trace, settings }
}

function checkDatabaseUrl(url: string): void {
  // A password with a bare / ? or # would be taken for a part of the address, and show in errors.
  if (!/^postgres(ql)?:\/\/(?=.)[^/?#]*(\/[^@?#]*)?(\?[^@#]*)?$/.test(url)) {
    throw new Error('--database-url must be like postgres://user:password@host:5432/database, with %XX for / ? # and @')
  }
  try {
    new Client({ connectionString: url }) // This reads the URL, and connects to nothing.
  } catch (error) {
    throw new Error(`--database-url cannot be used: ${(error as Error).message}`, { cause: error })
  }
}
