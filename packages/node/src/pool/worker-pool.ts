import { availableParallelism } from 'node:os'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { expected, openOptionsError, optional, throwIf, valueThat, wholeNumber } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { Resource, Semaphore } from '@polyfx/std'
import { openThreads, type Threads, type ThreadSettings } from './threads'

/** The names of the functions in `Tasks` that a pool can run: those that need at most one argument. */
export type WorkerTaskName<Tasks> = {
  [Name in keyof Tasks & string]: Tasks[Name] extends (input: never) => unknown ? Name : never
}[keyof Tasks & string]

type InputOf<Task> = Task extends (...input: infer Input) => unknown
  ? Input extends [] | [unknown?]
    ? Input
    : [input: Input[0]]
  : never

type ResultOf<Task> = Task extends (input: never) => infer Result ? Awaited<Result> : never

/**
 * Worker threads that run the functions which one module exports, so that heavy computation does not block your fibers.
 *
 * `Tasks` is the type of that module. Each function takes at most one argument, and may be `async`. Threads start when
 * they are needed, and are kept. A cancel or a crash costs a new thread, which loads the module again.
 *
 * It needs the package `piscina`, version 5. If you bundle your program, leave piscina out of the bundle. A bundled
 * polyfx writes one file to the temporary folder while a pool is open.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs'
 * import { IO } from 'polyfx/io'
 * import { WorkerPool } from 'polyfx/node'
 *
 * // In a project the module is one of your files, and this is: type Tasks = typeof import('./tasks.js')
 * type Tasks = { fibonacci(n: number): number }
 * const file = new URL('./tasks.mjs', import.meta.url)
 * writeFileSync(file, 'export const fibonacci = (n) => (n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2))')
 *
 * const program = WorkerPool.make<Tasks>()(IO, file, { threads: 2 }).use((pool) => {
 *   const endless = IO.timeoutTo(pool.run('fibonacci', 100), 100, IO.of('too slow'))
 *   return IO.parTupled(pool.run('fibonacci', 25), endless)
 * })
 *
 * console.log(await IO.runPromise(program)) // => [ 75025, 'too slow' ]
 * ```
 */
export interface WorkerPool<F, Tasks> {
  /**
   * Runs the function `name` on a thread, as soon as one is free, and returns its result.
   *
   * It fails if the function throws or does not exist, if the module cannot load, or if the thread cannot start,
   * crashes, exits or runs out of heap. Other tasks go on. A cancel stops the thread, even in a busy loop, and waits
   * for that. A stopped thread runs no `finally` block, so keep what needs cleaning up on the main thread.
   *
   * - The input and the result are copied as by `structuredClone`. A function cannot be copied, and a `Buffer` arrives
   *   as a `Uint8Array`.
   * - A thrown error keeps its name, message, stack, causes and every field that can be copied, such as `code`. Its
   *   class becomes the nearest built-in one, so test its `name`, and not `instanceof`.
   * - However a task ends, what it printed has reached `process.stdout` and `process.stderr` by then.
   * - If a timer or a Promise of a task that has ended throws, the error goes to `reportError`, and the thread is
   *   replaced once its current task is over. On Deno, a throw in a timer fails that current task instead.
   */
  readonly run: <Name extends WorkerTaskName<Tasks>>(
    name: Name,
    ...input: InputOf<Tasks[Name]>
  ) => Kind<F, ResultOf<Tasks[Name]>>
}

/** The options of `WorkerPool.make`. */
export interface WorkerPoolOptions {
  /** How many tasks run at once. The rest wait in order. The default is one for each processor. */
  readonly threads?: number | undefined
  /**
   * The most heap that a thread may use, in megabytes. A task that needs more fails. The default is Node's own.
   *
   * `--max-old-space-size`, on the command line or in `NODE_OPTIONS`, holds for every thread and overrides this.
   */
  readonly maxHeapMb?: number | undefined
  /** Node's command-line options for the threads, such as a loader. By default, those of this process. */
  readonly execArgv?: ReadonlyArray<string> | undefined
}

const where = 'WorkerPool.make'

/** Makes pools of worker threads. */
export const WorkerPool = {
  /**
   * Returns a `Resource` of a pool for the module at `file`: `WorkerPool.make<typeof import('./tasks.js')>()(F, file)`.
   *
   * `file` is the absolute path or file URL of an ES or CommonJS module, such as
   * `new URL('./tasks.js', import.meta.url)`. Point at compiled JavaScript, or name a TypeScript loader in `execArgv`.
   *
   * Acquiring fails if the file or piscina is missing, or if `file` or an option is bad. Only a bad `F` throws at once.
   * The release stops every thread and waits for it, and unfinished and later tasks fail. An idle thread first gets up
   * to a second to finish with files.
   */
  make:
    <Tasks>() =>
    <F>(F: Async<F>, file: string | URL, options?: WorkerPoolOptions): Resource<F, WorkerPool<F, Tasks>> => {
      if (typeof F?.wait !== 'function') throw expected(where, 'an instance such as IO as the first argument', F)
      let settings: ThreadSettings
      try {
        settings = settingsOf(file, options)
      } catch (misuse) {
        return Resource.lift(F, F.throwError(misuse))
      }
      const open = F.wait<Threads>((waiter, { runtime }) => {
        openThreads(settings, runtime.reportError).then(
          (threads) => waiter.resume(Outcome.completed(threads)),
          (error: unknown) => waiter.resume(Outcome.failed(error)),
        )
      })
      return Resource.make(F, open, (threads) => F.effect(() => threads.close())).chain((threads) =>
        Resource.lift(F, Semaphore.make(F, settings.threads)).map((turns): WorkerPool<F, Tasks> => ({
          run: (name, ...[input]) =>
            typeof name === 'string'
              ? turns.withPermit(F.wait((waiter) => threads.start(name, input, waiter)))
              : F.throwError(expected('WorkerPool.run', 'the name of a task', name)),
        })),
      )
    },
} as const

function settingsOf(file: string | URL, options: WorkerPoolOptions = {}): ThreadSettings {
  const path = String(file).startsWith('file:') ? fileURLToPath(String(file)) : file
  if (typeof path !== 'string' || !isAbsolute(path)) {
    throw new TypeError(
      `${where}: expected an absolute path or a file URL, such as new URL('./tasks.js', import.meta.url)`,
    )
  }
  const positive = optional(wholeNumber(1, 'a whole number above 0'))
  const rules = {
    threads: positive,
    maxHeapMb: positive,
    execArgv: optional(valueThat('an array of strings', Array.isArray)),
  }
  throwIf(openOptionsError(where, options, rules, 'options like { threads: 2 }'))
  const { threads = availableParallelism(), maxHeapMb, execArgv } = options
  return { path, threads, maxHeapMb, execArgv }
}
