import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { chart } from './chart'
import { serveItems } from './http'
import { type Method, probe, timeAll, timeOne } from './measure'
import { against, details, environment, figure, type Row, summary, table } from './report'
import { median } from './statistics'
import { measureStreams } from './streams/measure'
import { type Workload, workloads } from './workloads'

const names = Object.keys(workloads) as Workload[]

const usage = `npm run bench -- [workload…] [--rounds N] [--mixed] [--streams] [--write]
  workload  any of: ${names.join(', ')}
  --rounds  how many processes each time is the median of (3)
  --mixed   run every other workload first in each process
  --streams time the streams, and nothing else
  --write   put the results of a whole run in docs/performance.md`

function options(): { chosen: Workload[]; rounds: number; mixed: boolean; streams: boolean; write: boolean } {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        rounds: { type: 'string' },
        mixed: { type: 'boolean' },
        streams: { type: 'boolean' },
        write: { type: 'boolean' },
      },
    })
    const { mixed = false, streams = false, write = false } = values
    const rounds = Number(values.rounds ?? 3)
    const unknown = positionals.find((name) => !Object.hasOwn(workloads, name))
    if (unknown) throw new Error(`There is no workload called ${unknown}`)
    if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number from 1 up')
    if (write && (mixed || positionals.length > 0)) throw new Error('--write takes a whole run, with no --mixed')
    if (streams && (write || positionals.length > 0)) throw new Error('--streams takes no workload, and no --write')
    return { chosen: positionals.length > 0 ? (positionals as Workload[]) : names, rounds, mixed, streams, write }
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage}`)
    return process.exit(2)
  }
}

async function measureRow(workload: Workload, method: Method): Promise<Row> {
  console.error(`Timing ${workload}…`)
  const times = await timeAll(workload, method)
  const large: number[] = []
  while (large.length < (workload === 'http' ? 1 : method.rounds))
    large.push(Number(await timeOne('IO', workload, method, 10)))
  return { ...workloads[workload], times, scaling: median(large) / (times.IO ?? NaN) }
}

async function measureRest(): Promise<string> {
  const within = (value: number, target: number): string => against(value, target, figure(value))
  const [load, effectLoad] = [await probe('loadMs'), await probe('effectLoadMs')]
  return table(
    ['Measure', 'IO (target)', 'Effect'],
    [
      [
        'Bytes per fiber that waits on `never`',
        within(await probe('bytesOnNever'), 250),
        figure(await probe('effectBytesOnNever')),
      ],
      ['Bytes per fiber that waits on a `Deferred`', within(await probe('bytesOnDeferred'), 250), '–'],
      ['A million fibers forked, woken and joined, ms', figure(await probe('millionFibersMs')), '–'],
      ['Latest of 200 timers under a busy program, ms', within(await probe('timerLatenessMs'), 10), '–'],
      [
        'Loading with `import`, ms',
        against(load, Number((effectLoad / 10).toFixed(1)), figure(load)),
        figure(effectLoad),
      ],
    ],
  )
}

const { chosen, streams, write, ...method } = options()
if (streams) {
  console.log(`${await measureStreams(method)}\n\n${environment()}`)
  process.exit(0)
}
const { url, server } = await serveItems()
const rows: Row[] = []
for (const workload of chosen) rows.push(await measureRow(workload, { ...method, itemsUrl: url }))
server.close()

const rest = chosen === names && !method.mixed ? [await measureRest()] : []
const results = [summary(rows), details(rows), ...rest, environment()].join('\n\n')
console.log(results)

if (write) {
  const page = new URL('../../../docs/performance.md', import.meta.url)
  const marked = /(?<=<!-- results -->)[^]*(?=<!-- end of results -->)/
  writeFileSync(page, readFileSync(page, 'utf8').replace(marked, `\n\n${results}\n\n`))
  writeFileSync(new URL('performance.svg', page), chart(rows))
}
