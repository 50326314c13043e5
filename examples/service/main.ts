// `npm run example:service` runs this. The modules are put together in service.ts.
import { parseArgs } from 'node:util'
import { runMain } from 'polyfx/node'
import { command, interpreterFlag, interpreterHelp, interpreterNamed } from '../command/command'
import { interpreterOf } from '../command/interpreters'
import { wholeNumber } from '../command/values'
import { service } from './service'
import { printSpans } from './tracing'

const help = `Usage: npm run example:service -- [options]

An order service on Fastify and an embedded Postgres. Ctrl-C stops it, once it has finished what it accepted.

Options
${interpreterHelp}
  --port N            the port on 127.0.0.1, or 0 for a free one (default 3000)
  --data FOLDER       where the database is kept (default: in memory)
  --prices URL        the price service (default: a flaky one of its own)
  --trace             print each span as it ends`

const text = { type: 'string' } as const

function parse(args: string[]) {
  const options = { ...interpreterFlag, port: text, data: text, prices: text, trace: { type: 'boolean' } } as const
  const { interpreter, port = '3000', data, prices, trace } = parseArgs({ args, options }).values
  if (data === '') throw new Error('--data must name a folder')
  if (prices !== undefined && !/^https?:\/\/[^/]/.test(prices)) throw new Error('--prices must be an http or https URL')
  const settings = { port: wholeNumber('--port', port, 0, 65_535), data, prices: prices?.replace(/\/$/, '') }
  return { interpreter: interpreterNamed(interpreter), trace, settings }
}

const welcome = (address: string) => `Listening on ${address}. Try:
  curl ${address}/orders -H 'content-type: application/json' \\
    -d '{"id": "1", "customer": "me", "lines": [{"item": "tea", "quantity": 2}]}'
  curl ${address}/orders`

command(help, parse, ({ interpreter, trace, settings }) => {
  if (trace) printSpans()
  const F = interpreterOf(interpreter)
  const serve = (address: string) =>
    F.followedBy(
      F.later(() => console.log(welcome(address))),
      F.never,
    )
  runMain(
    F,
    service(F, settings).use(({ server }) => serve(server)),
  )
})
