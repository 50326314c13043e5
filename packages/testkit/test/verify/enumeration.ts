/* A slow and plain enumeration of schedules, on the public `Runtime`. It shares no code with `verify`. */
import type { ConcurrentEffect, Outcome, Runtime } from 'polyfx'
import { verify } from 'polyfx/testkit'
import type { Fx } from '../../../../test/support/harness'
import type { AnyF, Make } from '../../../../test/support/interpreters'

export interface Tools {
  readonly F: ConcurrentEffect<AnyF>
  readonly note: (entry: string) => void
  /** Notes each entry in a step of its own. */
  readonly say: (...entries: string[]) => Fx<unknown>
  readonly faulty: <A>(fa: Fx<A>) => Fx<A>
}

export type Program = (tools: Tools) => Fx<unknown>

export interface Bounds {
  readonly depth: number
  readonly cancel: boolean
  readonly maxRuns?: number
}

/** A task that belongs to no fiber can only wake one. */
type Task = (() => void) & { readonly fiber?: unknown }

/** Gives a number below `count`. Any but 0 is a deviation. */
type Choose = (count: number) => number

const HOUR = 3_600_000

function toolsOf(F: Tools['F'], faulty: Tools['faulty'], log: string[]): Tools {
  const note = (entry: string) => void log.push(entry)
  const each = (entries: string[]) => entries.map((entry) => F.later(() => note(entry)))
  return { F, faulty, note, say: (...entries) => each(entries).reduceRight((rest, fa) => F.followedBy(fa, rest)) }
}

const traceOf = (log: string[], outcome: Outcome<unknown> | undefined) => [...log, outcome?._tag ?? 'Stuck'].join(' ')

const promisesSettled = () => new Promise((done) => queueMicrotask(() => process.nextTick(done)))

function withFault<A>(F: Tools['F'], fa: Fx<A>, choose: Choose): Fx<A> {
  const [fail, late] = [F.throwError('fault'), F.sleep(HOUR)]
  const lateReply = F.chain(fa, (a) => F.as(late, a))
  const ways = [fa, fail, F.map(fa, (): A => raise()), lateReply, F.followedBy(late, fa)]
  return F.uncancellable((poll) => poll(ways[choose(ways.length)] as Fx<A>))
}

function raise(): never {
  throw new Error('fault')
}

/**
 * One run. With no bound on the depth there is no policy at all: every step yields, and anything ready may be next. With
 * one, the queue is first in, first out, and a deviation puts a task, and the fiber that it merely wakes, ahead of it.
 */
async function runOnce(make: Make, program: Program, { depth, cancel }: Bounds, choose: Choose): Promise<string> {
  const isFree = depth === Infinity
  const [log, ready, controller] = [[] as string[], [] as Task[], new AbortController()]
  let timers: Array<{ at: number; task: Task }> = []
  let [time, steps] = [0, 0]
  let outcome: Outcome<unknown> | undefined
  let ahead: Task | undefined

  const abort: Task = () => controller.abort('cancelled')
  const cancels = () => (cancel && !outcome && !controller.signal.aborted ? [abort] : [])
  const due = () => timers.filter(({ at }) => at <= time).map(({ task }) => task)
  const candidates = () => [...ready, ...due(), ...cancels()]
  const forget = (task: Task) => {
    timers = timers.filter((timer) => timer.task !== task)
    if (ready.includes(task)) ready.splice(ready.indexOf(task), 1)
  }
  const runtime: Partial<Runtime> = {
    monotonic: () => time,
    reportError: () => undefined,
    schedule: (task) => void ready.push(task),
    setTimer: (ms, task) => (timers.push({ at: time + ms, task }), () => forget(task)),
    shouldYield: () => {
      steps++
      if (isFree) return true
      const others = candidates()
      ahead = others[choose(others.length + 1) - 1]
      // A fiber that is paused for the cancel keeps its turn.
      if (ahead === abort) queueMicrotask(() => ready.unshift(...ready.splice(others.length - due().length - 1, 1)))
      return ahead !== undefined
    },
  }
  const F = make(runtime)
  const tools = toolsOf(F, (fa) => withFault(F, fa, choose), log)
  void F.runOutcome(program(tools), { signal: controller.signal }).then((end) => (outcome = end))

  for (await promisesSettled(); ;) {
    if (!ahead && ready.length + due().length === 0) {
      // Once the program has ended, only what is late is waited for.
      if (!timers.some(({ at }) => !outcome || at >= HOUR)) return traceOf(log, outcome)
      if (choose(cancels().length + 1) > 0) ahead = abort
      else time = Math.min(...timers.map(({ at }) => at))
    }
    const index = ahead ? -1 : choose(candidates().length)
    const task = ahead ?? (candidates()[index] as Task)
    ahead = undefined
    forget(task)
    const [queued, work] = [ready.length, steps + log.length]
    task()
    await promisesSettled()
    const woken = ready[queued]
    const onlyWoke = work === steps + log.length && task !== abort && (!task.fiber || task.fiber === woken?.fiber)
    if (!isFree && index !== 0 && onlyWoke) ahead = woken
  }
}

/** The trace of every schedule within the bounds. */
export async function enumerate(make: Make, program: Program, bounds: Bounds): Promise<Set<string>> {
  const traces = new Set<string>()
  const prefixes: number[][] = [[]]
  for (let runs = 0, prefix; (prefix = prefixes.pop()); runs++) {
    if (runs === bounds.maxRuns) throw new RangeError('Too many schedules')
    const [given, made] = [prefix, [] as number[]]
    const mayDeviate = given.filter((choice) => choice > 0).length < bounds.depth
    const choose: Choose = (count) => {
      if (mayDeviate && made.length >= given.length) for (let i = 1; i < count; i++) prefixes.push([...made, i])
      made.push(given[made.length] ?? 0)
      return made.at(-1) as number
    }
    traces.add(await runOnce(make, program, bounds, choose))
  }
  return traces
}

/** The trace of every run that `verify` shows to its invariant. */
export async function verified(make: Make, program: Program, bounds: Bounds): Promise<Set<string>> {
  const traces = new Set<string>()
  await verify(
    make,
    (F, { faulty }) => {
      const log: string[] = []
      return { program: program(toolsOf(F, faulty, log)), invariant: (end) => void traces.add(traceOf(log, end)) }
    },
    bounds,
  )
  return traces
}
