import { parseArgs } from 'node:util'
import type { Method } from './measure'
import { libraries, type Library, suites, workloads } from './workloads'

/** What the command line asks for. */
export interface Options extends Omit<Method, 'itemsUrl'> {
  /** Names of suites and workloads, and `probes`. */
  readonly chosen: ReadonlyArray<string>
  readonly write: boolean
  /** Whether to use the Node that is running, and not the newest. */
  readonly local: boolean
}

const sections = [...Object.keys(suites), 'probes']

const usage = `npm run bench -- [name…] [--rounds N] [--only A,B] [--mixed] [--local] [--write]
  name      a section: ${sections.join(', ')}
            or a workload: ${Object.keys(workloads).join(', ')}
  --rounds  how many processes each time is the median of (3)
  --only    the libraries to time, of: ${libraries.join(', ')}
  --mixed   run every other workload first in each process
  --local   use the Node that is installed here, and do not fetch the newest
  --write   put the results of whole sections in docs/performance.md and packages/bench/README.md`

/** Reads the command line, or exits with the usage. */
export function readOptions(): Options {
  try {
    const [string, boolean] = [{ type: 'string' }, { type: 'boolean' }] as const
    const options = { rounds: string, only: string, mixed: boolean, local: boolean, write: boolean }
    const { values, positionals } = parseArgs({ allowPositionals: true, options })
    const { mixed = false, local = false, write = false } = values
    const rounds = Number(values.rounds ?? 3)
    const only = (values.only?.split(',') ?? libraries) as ReadonlyArray<Library>
    const single = positionals.filter((name) => !sections.includes(name))
    const unknown = single.find((name) => !Object.hasOwn(workloads, name)) ?? only.find((l) => !libraries.includes(l))
    if (unknown !== undefined) throw new Error(`There is nothing called ${unknown}`)
    if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number from 1 up')
    if (write && (mixed || values.only || single.length > 0)) {
      throw new Error('--write takes whole sections, with no --mixed or --only')
    }
    return { chosen: positionals.length > 0 ? positionals : sections, rounds, only, mixed, local, write }
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage}`)
    return process.exit(2)
  }
}
