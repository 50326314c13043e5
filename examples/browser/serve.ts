// `npm run example:web` runs this. The page itself starts in page/main.ts.
import { parseArgs } from 'node:util'
import { fn } from 'polyfx'
import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import { command } from '../command/command'
import { wholeNumber } from '../command/values'
import { messageOf } from '../github/errors'
import { startServer } from '../github/server'
import { sharedFlags, sharedHelp, sharedOptions, type SharedOptions } from './options'
import { serving } from './serving'
import { bundlePage, servePage } from './site'

const help = `Usage: npm run example:web -- [options]

Serves the repository browser as a web page, on this machine only.
The page calls the API itself, and is never given a token.

Options
  --port N            the port to serve on (default: any that is free)
${sharedHelp}`

function parse(args: string[]) {
  const { values } = parseArgs({ args, options: { ...sharedFlags, port: { type: 'string', default: '0' } } })
  return { ...sharedOptions(values), port: wholeNumber('--port', values.port, 0, 65535) }
}

const serve = fn(IO, function* serve($, { interpreter, baseUrl, settings, port }: SharedOptions & { port: number }) {
  const files = yield* $(IO.effect(() => bundlePage(process.env.TSX_TSCONFIG_PATH)))
  const api = baseUrl ?? (yield* serving(IO, () => startServer()).hold($)).origin
  const config = { baseUrl: api, embedded: baseUrl === undefined, interpreter, settings }
  const site = yield* serving(IO, () => servePage(files, config, port)).hold($)
  console.log(`Open ${site.origin}/ in a browser. Press Ctrl-C to stop.`)
  yield* $(IO.never)
})

function explain(error: unknown): void {
  console.error(`Could not serve the page: ${messageOf(error)}`)
  process.exitCode = 1
}

command(help, parse, (options) => runMain(IO, IO.handleError(serve(options), explain)))
