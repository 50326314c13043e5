import type { FiberContext, RunState } from './fiber-context'

/** One live fiber, as it was when a dump was taken. */
export interface FiberInfo {
  /** Its number in its run, in the order of starting. The main fiber is 1. */
  readonly id: number
  /** The id of the fiber that started it, which may have ended. The main fiber has none. */
  readonly parent: number | undefined
  /** `'running'` is the fiber that took the dump. A `'ready'` one needs only its turn. */
  readonly state: 'running' | 'ready' | 'waiting'
  /** What a waiting fiber waits on, such as `'sleep'` or `'Semaphore.acquire'`. */
  readonly waitsOn: string | undefined
  /** The `yield*` of each block that it is in, up to 64, innermost first, as `name (file:line:column)`. */
  readonly frames: ReadonlyArray<string>
}

/** The live fibers of a run, by id. `String(dump)` lays it out like a stack trace, and groups fibers that are alike. */
export interface FiberDump extends ReadonlyArray<FiberInfo> {
  toString(): string
}

/** The most fibers whose ids are listed in a group. */
const MAX_IDS = 5
const MAX_BLOCKS = 64

/** The fibers of a run, of which `runner` has the thread. */
export function dumpRun<F>(runState: RunState<F>, runner?: FiberContext<F>): FiberDump {
  const live = [...(runState.main ? [runState.main] : []), ...runState.fibers()].sort((a, b) => a.id - b.id)
  const fibers = live.map((fiber): FiberInfo => {
    const { id, parent, wait } = fiber
    const waitsOn = fiber === runner || wait?.outcome ? undefined : wait?.waitsOn
    const frames: string[] = []
    for (let { block } = fiber, left = MAX_BLOCKS; block && left-- > 0; block = block.outer)
      frames.push(...block.locate())
    return {
      id,
      parent: typeof parent === 'object' ? parent.id : parent,
      state: fiber === runner ? 'running' : waitsOn === undefined ? 'ready' : 'waiting',
      waitsOn,
      frames: frames.map((frame) => frame.replace(/^ +at /, '')),
    }
  })
  return Object.defineProperty(fibers, 'toString', { value: () => layOut(fibers) })
}

function layOut(fibers: ReadonlyArray<FiberInfo>): string {
  const groups = new Map<string, number[]>()
  for (const { id, parent, state, waitsOn, frames } of fibers) {
    const origin = parent === undefined ? 'main' : `from ${parent}`
    const doing = waitsOn === undefined ? state : `waiting on ${waitsOn}`
    const text = [`(${origin}): ${doing}`, ...frames].join('\n    at ')
    if (!groups.get(text)?.push(id)) groups.set(text, [id])
  }
  const name = (ids: number[]): string =>
    `Fiber${ids.length > 1 ? 's' : ''} ${ids.slice(0, MAX_IDS).join(', ')}` +
    (ids.length > MAX_IDS ? ` and ${ids.length - MAX_IDS} more` : '')
  return [...groups].map(([text, ids]) => `${name(ids)} ${text}`).join('\n')
}
