import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { Probe } from './probes'
import { meanOf, type Sample } from './sample'
import { sum } from './shared'
import { median } from './statistics'
import { startTiming, type TimingProcess } from './timing-process'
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

const TURNS = 12
const TURN_MS = 50

/** A library whose runs are far longer than a turn needs fewer turns. */
const hasEnough = (samples: Sample[]): boolean => samples.length >= 3 && sum(samples.map(({ ms }) => ms)) > 1200

/** Runs one of the benchmark's scripts in a process of its own, and gives the number that it prints. */
export async function inProcess(script: string, ...args: string[]): Promise<number> {
  const file = fileURLToPath(new URL(`${script}.js`, import.meta.url))
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', file, ...args])
  return Number(stdout)
}

/**
 * Times each library at `scale` times the workload's size, in a process of its own. They take short turns, so that a slow
 * spell of the machine falls on all alike.
 */
export async function timeOnce(
  libraries: ReadonlyArray<Library>,
  workload: Workload,
  method: Method,
  scale = 1,
): Promise<Times> {
  const timed: Array<{ library: Library; child: TimingProcess; samples: Sample[] }> = []
  const args = [workload, String(workloads[workload].size * scale), method.mixed ? 'mixed' : '']
  try {
    for (const library of libraries) {
      const child = await startTiming([library, ...args], { ITEMS_URL: method.itemsUrl })
      if (child) timed.push({ library, child, samples: [] })
    }
    for (let turn = 0; turn < TURNS; turn++) {
      for (const { child, samples } of timed) if (!hasEnough(samples)) samples.push(await child.sample(TURN_MS))
    }
  } finally {
    await Promise.all(timed.map(({ child }) => child.stop()))
  }
  return Object.fromEntries(timed.map(({ library, samples }) => [library, meanOf(samples)]))
}

/** The median of each library's times, over the rounds. */
export async function timeAll(workload: Workload, method: Method): Promise<Times> {
  const rounds = [await timeOnce(method.only, workload, method)]
  const able = Object.keys(rounds[0] as Times) as Library[]
  while (rounds.length < method.rounds) rounds.push(await timeOnce(able, workload, method))
  return Object.fromEntries(able.map((library) => [library, median(rounds.map((times) => Number(times[library])))]))
}

/** The median of a probe over five processes. */
export async function probe(name: Probe): Promise<number> {
  const values: number[] = []
  while (values.length < 5) values.push(await inProcess('probes', name))
  return median(values)
}
