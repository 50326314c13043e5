import { existsSync } from 'node:fs'
import { inspect } from 'node:util'
import type { Worker } from 'node:worker_threads'
import type { Canceller, Waiter } from '@polyfx/async'
import { requirePeer } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Piscina } from 'piscina'

/** The checked options of a pool. */
export interface ThreadSettings {
  readonly path: string
  readonly threads: number
  readonly maxHeapMb: number | undefined
  readonly execArgv: ReadonlyArray<string> | undefined
}

/**
 * A piscina pool with no loose ends. The caller starts no more tasks than there are threads: piscina can strand
 * what waits in its own queue when a thread is stopped or crashes.
 */
export interface Threads {
  /** Starts a task. Its canceller answers once the task's thread has exited. */
  start<A>(name: string, input: unknown, waiter: Waiter<A>): Canceller | undefined
  /** Fails the unfinished tasks, and resolves once every thread has exited. */
  close(): Promise<void>
}

/** Loads piscina and makes a pool. `reportError` gets the crashes of threads that have no task. */
export async function openThreads(settings: ThreadSettings, reportError: (error: unknown) => void): Promise<Threads> {
  const { path, threads, maxHeapMb, execArgv } = settings
  if (!existsSync(path)) throw new Error(`WorkerPool.make: there is no file at ${path}`)
  const Pool = await loadPiscina()
  requirePeer('WorkerPool.make', 'piscina', '5', Pool.version)
  const pool = new Pool({
    // With a minimum, piscina replaces a thread that exits late, even after `destroy`.
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: Infinity,
    recordTiming: false,
    ...(maxHeapMb === undefined ? {} : { resourceLimits: { maxOldGenerationSizeMb: maxHeapMb } }),
    ...(execArgv === undefined ? {} : { execArgv: [...execArgv] }),
  })
  return new PiscinaThreads(pool, path, reportError)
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

const closedError = (): Error =>
  new Error('WorkerPool.run: the pool has been released. Let its tasks finish inside `use`.')

class PiscinaThreads implements Threads {
  /** For each thread that has not exited, a promise of its exit. */
  private readonly exits = new Map<Worker, Promise<void>>()
  /** For each unfinished task, the way to fail and stop it. */
  private readonly tasks = new Set<(error: unknown) => void>()
  private startFailure: unknown = undefined
  private isClosed = false

  constructor(
    private readonly pool: Piscina,
    private readonly path: string,
    reportError: (error: unknown) => void,
  ) {
    pool.on('error', (error: unknown) => {
      if (error !== this.startFailure) reportError(error)
    })
  }

  start<A>(name: string, input: unknown, waiter: Waiter<A>): Canceller | undefined {
    if (this.isClosed) return void waiter.resume(Outcome.failed(closedError()))
    const controller = new AbortController()
    // The file is named here and not when the pool is made, so that a module which cannot load fails the task.
    const result = this.pool.run(input, { filename: this.path, name, signal: controller.signal })
    const stop = (outcome: Outcome<A>): void => {
      if (!this.tasks.delete(fail)) return
      const before = this.watchThreads()
      controller.abort()
      const after = new Set(this.pool.threads)
      const stopped = before.filter((thread) => !after.has(thread))
      void Promise.all(stopped.map((thread) => this.exits.get(thread))).then(() => waiter.resume(outcome))
    }
    const fail = (error: unknown): void => stop(Outcome.failed(error))
    const finish = (outcome: Outcome<A>): void => {
      if (this.tasks.delete(fail)) waiter.resume(outcome)
    }
    this.tasks.add(fail)
    this.watchThreads()
    result.then(
      (value: A) => finish(Outcome.completed(value)),
      (error: unknown) => finish(Outcome.failed(this.explain(name, error))),
    )
    return { cancel: () => stop(Outcome.cancelled) }
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.watchThreads()
    for (const fail of [...this.tasks]) fail(closedError())
    await Promise.all([this.pool.destroy(), ...this.exits.values()])
  }

  /** The pool's threads. Piscina has no event for one that is starting, so they are looked up. */
  private watchThreads(): Worker[] {
    const { threads } = this.pool
    for (const thread of threads) if (!this.exits.has(thread)) this.watch(thread)
    return threads
  }

  private watch(thread: Worker): void {
    let isReady = false
    // Piscina would leave the tasks waiting for ever for a thread that dies as it starts.
    const onDeath = (cause: unknown): void => {
      if (isReady || !this.pool.threads.includes(thread)) return
      this.startFailure = cause
      const error = new Error('WorkerPool.run: a worker thread could not start', { cause })
      // Not at once: piscina has yet to hear of this.
      queueMicrotask(() => [...this.tasks].forEach((fail) => fail(error)))
    }
    thread.once('message', () => (isReady = true))
    thread.prependListener('error', onDeath)
    thread.prependListener('exit', (code) => onDeath(new Error(`The thread exited with code ${code}`)))
    const exit = new Promise((resolve) => thread.once('exit', resolve))
    this.exits.set(
      thread,
      exit.then(() => void this.exits.delete(thread)),
    )
  }

  /** Piscina's own errors name no task. Any other passes untouched. */
  private explain(name: string, error: unknown): unknown {
    const message = String((error as Error | undefined)?.message)
    if (message === `No handler function exported from ${this.path}`) {
      return new TypeError(`WorkerPool.run: ${this.path} exports no function named ${name}`)
    }
    // On Node 20 a DOMException, which is what a failed copy throws, arrives as an empty object.
    if (inspect(error) === '{}' || (error as Error | undefined)?.name === 'DataCloneError') {
      const why = 'cannot be copied between threads. Use plain data, with no functions.'
      return new TypeError(`WorkerPool.run: the input, result or error of ${name} ${why}`, { cause: error })
    }
    const code = /^worker exited with code: (\d+)$/.exec(message)?.[1]
    return code ? new Error(`WorkerPool.run: the thread exited with code ${code} during ${name}`) : error
  }
}
