import { readFileSync, writeFileSync } from 'node:fs'
import { chart } from './chart'
import { serveItems } from './http'
import { inProcess, type Method, probe, timeAll, timeOnce } from './measure'
import { onNewestNode } from './newest-node'
import { readOptions } from './options'
import { details, environment, figure, type Row, summary, table } from './report'
import { type Suite, suites, type Workload, workloads } from './workloads'

const { chosen, write, local, ...options } = readOptions()
if (!local) process.exit(onNewestNode([...process.argv.slice(1), '--local']))

const manual = new URL('../../../docs/performance.md', import.meta.url)
const tables = new URL('../README.md', import.meta.url)

function publish(page: URL, section: string, text: string): void {
  console.log(`${text}\n`)
  if (!write) return
  const marked = new RegExp(`(?<=<!-- ${section} -->)[^]*?(?=<!-- end -->)`)
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(marked, () => `\n\n${text}\n\n`),
  )
}

async function measureRow(workload: Workload, method: Method, scale: boolean): Promise<Row> {
  console.error(`Timing ${workload}…`)
  const times = await timeAll(workload, method)
  const scaling = scale ? Number((await timeOnce(['IO'], workload, method, 10)).IO) / Number(times.IO) : undefined
  return { title: workloads[workload].title, times, scaling }
}

async function measureSuite(suite: Suite, method: Method): Promise<void> {
  const whole = chosen.includes(suite)
  const rows: Row[] = []
  for (const workload of Object.keys(suites[suite]) as Workload[]) {
    if (whole || chosen.includes(workload)) rows.push(await measureRow(workload, method, write && suite === 'loops'))
  }
  if (rows.length === 0) return
  publish(manual, suite, summary(suite, rows))
  publish(tables, suite, details(suite, rows))
  if (write && whole && suite === 'application') writeFileSync(new URL('performance.svg', manual), chart(rows))
}

async function measureProbes(): Promise<void> {
  const of = async (name: Parameters<typeof probe>[0]): Promise<string> => figure(await probe(name))
  const growth = (await inProcess('streams/heap')) / 1024
  const rows = [
    ['Bytes per fiber that waits on `never`', await of('bytesOnNever'), await of('effectBytesOnNever')],
    ['Bytes per fiber that waits on a `Deferred`', await of('bytesOnDeferred'), '–'],
    ['A million fibers forked, woken and joined, ms', await of('millionFibersMs'), '–'],
    ['Latest of 200 timers under a busy program, ms', await of('timerLatenessMs'), '–'],
    ['Loading with `import`, ms', await of('loadMs'), await of('effectLoadMs')],
    ['Heap growth over five million lines in `mapEffect`, KiB', figure(growth), '–'],
  ]
  publish(tables, 'probes', table(['Measure', 'IO', 'Effect'], rows))
}

const { url, server } = await serveItems()
for (const suite of Object.keys(suites) as Suite[]) await measureSuite(suite, { ...options, itemsUrl: url })
server.close()
if (chosen.includes('probes')) await measureProbes()
publish(manual, 'environment', environment(true))
