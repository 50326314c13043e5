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

/** Threads that run the functions which one module exports. `Tasks` is the type of that module. */
export interface WorkerPool<F, Tasks> {
  /**
   * Runs the function `name` on a thread, in its turn. Its input and result are copied as by `structuredClone`, and
   * an error keeps its name and plain fields too. A throw or a crashed thread is a failure. A cancel stops the
   * thread, even in a busy loop, and waits until it has stopped.
   */
  readonly run: <Name extends WorkerTaskName<Tasks>>(
    name: Name,
    ...input: InputOf<Tasks[Name]>
  ) => Kind<F, ResultOf<Tasks[Name]>>
}

/** How a pool starts its threads. */
export interface WorkerPoolOptions {
  /** How many tasks run at once. By default, one for each processor. Threads start when they are needed. */
  readonly threads?: number | undefined
  /** The most heap that a thread may use, in megabytes. A task that needs more fails. `--max-old-space-size` overrides it. */
  readonly maxHeapMb?: number | undefined
  /** Node's command-line options for the threads, such as a loader. By default, those of this process. */
  readonly execArgv?: ReadonlyArray<string> | undefined
}

const where = 'WorkerPool.make'

/** Makes pools of worker threads. It needs the package `piscina`. */
export const WorkerPool = {
  /**
   * `WorkerPool.make<typeof import('./tasks')>()(F, file)` is a pool for the module at `file`, an absolute path or
   * a file URL. Acquiring fails if the file or piscina is missing. The release stops every thread and waits for
   * it, and a task that is unfinished then fails.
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
