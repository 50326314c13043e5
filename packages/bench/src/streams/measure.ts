import { inProcess, type Method } from '../measure'
import { against, figure, table } from '../report'
import { geometricMean, median } from '../statistics'
import { libraries, type Workload, workloads } from './workloads'

const MEAN_TARGET = 0.5
const WORST_TARGET = 1

/** Nanoseconds per item, in the order of `libraries`. They take turns, so that a slow spell falls on all alike. */
async function timeAll(workload: Workload, { rounds, mixed }: Omit<Method, 'itemsUrl'>): Promise<number[]> {
  console.error(`Timing streams: ${workload}…`)
  const samples = libraries.map((): number[] => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, library] of libraries.entries()) {
      samples[index]?.push(Number(await inProcess('streams/timing', [library, workload, mixed ? 'mixed' : ''])))
    }
  }
  return samples.map(median)
}

/** Times `Stream` beside its peers, and gives a Markdown table. */
export async function measureStreams(method: Omit<Method, 'itemsUrl'>): Promise<string> {
  const rows: string[][] = []
  const ratios: number[] = []
  for (const workload of Object.keys(workloads) as Workload[]) {
    const times = await timeAll(workload, method)
    const ratio = Number(times[libraries.indexOf('IO')]) / Number(times[libraries.indexOf('Effect')])
    ratios.push(ratio)
    rows.push([workloads[workload].title, ...times.map(figure), against(ratio, WORST_TARGET)])
  }
  const mean = ['Geometric mean', ...libraries.map(() => ''), against(geometricMean(ratios), MEAN_TARGET)]
  const growth = figure(Number(await inProcess('streams/heap', [], {}, ['--expose-gc'])) / 1024)
  return [
    table(['Streams, ns per item', ...libraries, 'IO over Effect (target)'], [...rows, mean]),
    `Over five million lines through \`mapEffect\`, 16 at a time, the live heap grew by at most ${growth} KiB.`,
  ].join('\n\n')
}
