import { parseArgs } from 'node:util'
import { namesIn, oneOf } from '../../command/values'
import { type Mode, modes } from '../../github/server/modes'
import { type CaseName, menu } from '../menu'
import { sharedFlags, sharedHelp, sharedOptions, type SharedOptions } from '../options'

export interface CliOptions extends SharedOptions {
  readonly cases: ReadonlyArray<CaseName>
  /** Without one, each case picks its own. */
  readonly mode: Mode | undefined
  readonly token: string | undefined
}

const table = <K extends string>(rows: Record<K, unknown>, describe: (name: K) => string) =>
  namesIn(rows)
    .map((name) => `  ${name.padEnd(12)}${describe(name)}`)
    .join('\n')

export const help = `Usage: npm run example:browser -- [case…] [options]

Runs the cases in order, and prints each result with a timeline of its requests.
With no case, a terminal gets a menu, and anything else gets "parallel".

Cases
${table(menu, (name) => menu[name].about)}

Options
${sharedHelp}
  --server MODE       how the embedded server behaves (default: as suits a case)

Server modes
${table(modes, (mode) => modes[mode])}

With --base-url, GITHUB_TOKEN is sent to that origin, and to no other.
Exits with 1 if a case ends in an error, and with 2 for a mistaken argument.`

/** Throws an error that says what is wrong with the arguments. */
export function parseArguments(args: string[], env: NodeJS.ProcessEnv = process.env): CliOptions {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...sharedFlags, server: { type: 'string' } },
  })
  const { interpreter, baseUrl, settings } = sharedOptions(values)
  if (baseUrl && values.server !== undefined) throw new Error('--server is for the embedded server, not for --base-url')
  const token = (baseUrl && env.GITHUB_TOKEN?.trim()) || undefined
  if (baseUrl && token && !isPrivate(new URL(baseUrl))) {
    throw new Error('GITHUB_TOKEN would be sent unencrypted. Give an https --base-url, or unset the token.')
  }
  return {
    baseUrl,
    settings,
    token,
    cases: positionals.map((name) => oneOf('A case', name, menu)),
    interpreter,
    mode: values.server === undefined ? undefined : oneOf('--server', values.server, modes),
  }
}

const isPrivate = ({ protocol, hostname }: URL) =>
  protocol === 'https:' || ['127.0.0.1', '[::1]', 'localhost'].includes(hostname)
