import { clearImmediate, isWorkerd, setImmediate } from './platform'

/** Decides when the rest of a program goes on, in `continueOn`. Every RxJS scheduler is one. */
export interface Executor {
  /** Arranges for `task` to be called. On a cancel the result, if any, is unsubscribed. A throw is a failure. */
  schedule(task: () => void): { unsubscribe(): void } | void
}

// Taken at load, so that fake timers turned on later cannot stop a busy program from going on.
const { setTimeout, clearTimeout } = globalThis

/**
 * The {@link Executor} that goes on in a microtask: after the code that is running, and before any timer or I/O.
 *
 * After a cancel the microtask still fires, and does nothing.
 *
 * @example
 * ```ts
 * import { microtask } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * // A run starts within the call. This one lets its caller finish first.
 * const pause = IO.continueOn(IO.unit, microtask)
 * const running = IO.runPromise(IO.map(pause, () => console.log('program')))
 *
 * console.log('caller') // => caller
 * await running // => program
 * ```
 */
export const microtask: Executor = {
  schedule: (task) => void Promise.resolve().then(task),
}

/**
 * The {@link Executor} that goes on after the event loop has turned, so that timers and I/O can run first.
 *
 * A cancel drops the task.
 *
 * @example
 * ```ts
 * import { macrotask } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * setImmediate(() => console.log('other work'))
 *
 * const program = IO.fx(function* ($) {
 *   console.log('first half') // => first half
 *   yield* $(IO.continueOn(IO.unit, macrotask)) // => other work
 *   console.log('second half') // => second half
 * })
 *
 * await IO.runPromise(program)
 * ```
 */
export const macrotask: Executor = {
  schedule: (task) => {
    if (setImmediate) {
      const id = setImmediate(task)
      return { unsubscribe: () => clearImmediate?.(id) }
    }
    // On workerd, a run of messages starves the timers.
    if (typeof MessageChannel === 'function' && !isWorkerd) return postMessageTask(task)
    try {
      const id = setTimeout(task)
      return { unsubscribe: () => clearTimeout(id) }
    } catch {
      // While workerd loads a module, it allows no timers or I/O, so there is nothing to give way to.
      return microtask.schedule(task)
    }
  },
}

/**
 * The {@link Executor} that goes on just before a browser's next repaint.
 *
 * Where there is no `requestAnimationFrame`, it is {@link macrotask}. A cancel drops the task.
 *
 * @example
 * ```ts
 * import { animationFrame } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * const fadeIn = IO.fx(function* ($) {
 *   for (const opacity of [0.5, 1]) {
 *     yield* $(IO.continueOn(IO.unit, animationFrame))
 *     console.log('opacity', opacity)
 *   }
 * })
 *
 * await IO.runPromise(fadeIn)
 * // => opacity 0.5
 * // => opacity 1
 * ```
 */
export const animationFrame: Executor = {
  schedule: (task) => {
    if (typeof requestAnimationFrame !== 'function') return macrotask.schedule(task)
    const id = requestAnimationFrame(() => task())
    return { unsubscribe: () => cancelAnimationFrame(id) }
  },
}

/** Browsers delay nested timers by 4 ms, and by far more in a hidden tab. A message is not delayed. */
function postMessageTask(task: () => void): { unsubscribe(): void } {
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => {
    port1.close()
    task()
  }
  port2.postMessage(undefined)
  return { unsubscribe: () => port1.close() }
}
