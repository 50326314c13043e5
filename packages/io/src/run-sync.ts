import type { Runtime } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Deque, fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import { ProgramRun } from '@polyfx/runtime'
import type { URI } from './node'
import { makeFiberContext } from './unsafe-fiber'

/** How many steps one fiber takes before the others of a synchronous run get a go. */
const SLICE_STEPS = 2048

/**
 * What `unsafeRunSync` throws when the program would have to wait for a timer, a Promise or a callback.
 *
 * The program has been cancelled by then. Run it with `runPromise` instead.
 */
export class NotSynchronousError extends Error {
  override readonly name: 'NotSynchronousError' = 'NotSynchronousError' as const

  constructor() {
    super('unsafeRunSync: the program waits for a timer, a promise or a callback, and was cancelled. Use runPromise.')
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('NotSynchronousError')
  }
}

/** Runs `fa` on a queue of its own. What is left over, such as a forked fiber, moves to the queue of `runtime`. */
export function runSync<A>(runtime: Runtime, fa: Kind<URI, A>): A {
  let queue: Deque<() => void> | undefined = new Deque()
  let steps = 0
  let outcome = undefined as Outcome<A> | undefined
  const local: Runtime = {
    ...runtime,
    schedule: (task) => (queue ? void queue.push(task) : runtime.schedule(task)),
    shouldYield: () => (queue ? ++steps % SLICE_STEPS === 0 : runtime.shouldYield()),
  }
  const drain = (): void => {
    while (!outcome && queue?.size) for (let round = queue.size; round > 0; round--) queue.shift()()
  }
  const run = new ProgramRun(makeFiberContext, local, fa, (ended) => {
    outcome = ended
    if (!queue && ended._tag === 'Failed') runtime.reportError(ended.error)
  })

  run.start()
  drain()
  if (!outcome) run.cancel()
  drain()
  const leftOver = queue
  queue = undefined
  while (leftOver.size > 0) runtime.schedule(leftOver.shift())

  if (outcome?._tag === 'Completed') return outcome.value
  throw outcome?._tag === 'Failed' ? outcome.error : new NotSynchronousError()
}
