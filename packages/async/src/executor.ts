import { clearImmediate, isWorkerd, setImmediate } from './platform'

/** Says where the rest of a program resumes, in `continueOn`. Every RxJS scheduler is one. */
export interface Executor {
  /** Arranges for `task` to be called. On a cancel the result, if any, is unsubscribed. A throw is a failure. */
  schedule(task: () => void): { unsubscribe(): void } | void
}

// Taken at load, so that fake timers turned on later cannot stop a busy program from going on.
const { setTimeout, clearTimeout } = globalThis

/** Resumes before the event loop turns. After a cancel the task still fires, and does nothing. */
export const microtask: Executor = {
  schedule: (task) => void Promise.resolve().then(task),
}

/** Resumes after the event loop has turned, so timers and I/O get their go. A cancel drops the task. */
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

/** Resumes before the next repaint; where nothing paints, as `macrotask` does. A cancel drops the task. */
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
