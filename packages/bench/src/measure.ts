import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { Probe } from './probes'
import { median } from './statistics'
import { type Library, type Workload, workloads } from './workloads'

/** Nanoseconds per operation, for each library that has the workload. */
export type Times = Partial<Record<Library, number>>

/** How to measure. */
export interface Method {
  /** How many processes each figure is the median of. */
  readonly rounds: number
  /** Whether each process first runs all the other workloads. */
  readonly mixed: boolean
  /** The libraries to time. */
  readonly only: ReadonlyArray<Library>
  readonly itemsUrl: string
}

/** Runs one of the benchmark's scripts in a process of its own, and gives what that prints. */
export async function inProcess(
  script: string,
  args: string[],
  env: object = {},
  flags: string[] = [],
): Promise<number | null> {
  const file = fileURLToPath(new URL(`${script}.js`, import.meta.url))
  const options = { env: { ...process.env, ...env } }
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, file, ...args], options)
  return JSON.parse(stdout) as number | null
}

/** Times one library at `scale` times the workload's size. Gives `null` if it lacks the operation. */
export function timeOne(library: Library, workload: Workload, method: Method, scale = 1): Promise<number | null> {
  const args = [library, workload, String(workloads[workload].size * scale), method.mixed ? 'mixed' : '']
  return inProcess('timing', args, { ITEMS_URL: method.itemsUrl })
}

/** Times every library. They take turns, so that a slow spell of the machine falls on all alike. */
export async function timeAll(workload: Workload, method: Method): Promise<Times> {
  const samples = new Map<Library, number[]>()
  for (let round = 0; round < method.rounds; round++) {
    for (const library of method.only) {
      const time = round === 0 || samples.has(library) ? await timeOne(library, workload, method) : null
      if (time !== null) samples.set(library, [...(samples.get(library) ?? []), time])
    }
  }
  return Object.fromEntries([...samples].map(([library, times]) => [library, median(times)]))
}

/** The median of a probe over five processes. */
export async function probe(name: Probe): Promise<number> {
  const values: number[] = []
  while (values.length < 5) values.push(Number(await inProcess('probes', [name], {}, ['--expose-gc'])))
  return median(values)
}
