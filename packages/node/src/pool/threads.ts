import { existsSync } from 'node:fs'
import type { Canceller, Waiter } from '@polyfx/async'
import { requirePeer } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import type { Piscina } from 'piscina'
import { Thread } from './thread'
import { ThreadFile } from './thread-file'

/** The checked options of a pool. */
export interface ThreadSettings {
  readonly path: string
  readonly threads: number
  readonly maxHeapMb: number | undefined
  readonly execArgv: ReadonlyArray<string> | undefined
}

/** The threads of a pool. One is added when none is idle, so it is the caller who limits how many tasks run. */
export interface Threads {
  /** Starts a task. Its canceller answers once the task's thread has exited. */
  start<A>(name: string, input: unknown, waiter: Waiter<A>): Canceller | undefined
  /** Fails the unfinished tasks, and resolves once every thread has exited. */
  close(): Promise<void>
}

const closedError = (): Error =>
  new Error('WorkerPool.run: the pool has been released. Let its tasks finish inside `use`.')

/** Loads piscina, and starts no thread yet. `reportError` gets the crashes that belong to no running task. */
export async function openThreads(settings: ThreadSettings, reportError: (error: unknown) => void): Promise<Threads> {
  const { path, maxHeapMb, execArgv } = settings
  if (!existsSync(path)) throw new Error(`WorkerPool.make: there is no file at ${path}`)
  const Pool = await loadPiscina()
  requirePeer('WorkerPool.make', 'piscina', '5', Pool.version)
  const file = new ThreadFile()
  const live = new Set<Thread>()
  const idle: Thread[] = []
  let isClosed = false

  function addThread(): Thread {
    // First, as it can throw, and nothing would then destroy the pool.
    const script = file.locate()
    const pool = new Pool({
      // With a minimum, piscina replaces a thread that exits late, even after `destroy`.
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: Infinity,
      recordTiming: false,
      // Otherwise an idle thread is frozen, and what a task left behind goes on only during the next.
      atomics: 'disabled',
      ...(maxHeapMb === undefined ? {} : { resourceLimits: { maxOldGenerationSizeMb: maxHeapMb } }),
      ...(execArgv === undefined ? {} : { execArgv: [...execArgv] }),
    })
    const thread = new Thread(pool, script, reportError)
    live.add(thread)
    void thread.exited.then(() => live.delete(thread))
    return thread
  }

  function takeThread(): Thread {
    for (let thread; (thread = idle.pop());) if (thread.isUsable) return thread
    return addThread()
  }

  return {
    start<A>(name: string, input: unknown, waiter: Waiter<A>) {
      if (isClosed) return void waiter.resume(Outcome.failed(closedError()))
      const thread = takeThread()
      thread.run({ path, name, input }, (outcome) => {
        if (thread.isUsable) idle.push(thread)
        waiter.resume(outcome as Outcome<A>)
      })
      return { cancel: () => thread.stop(Outcome.cancelled), waitsOn: 'WorkerPool.run' }
    },
    async close() {
      isClosed = true
      for (const thread of live) thread.close(closedError())
      await Promise.all([...live].map((thread) => thread.exited))
      file.remove()
    },
  }
}

async function loadPiscina(): Promise<typeof Piscina> {
  try {
    // The default export, as the CommonJS build does not see the named one.
    return (await import('piscina')).default
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test(String((cause as { code?: unknown }).code))) throw cause
    throw new Error('WorkerPool.make: the package piscina is not installed. Run `npm install piscina`.', { cause })
  }
}
