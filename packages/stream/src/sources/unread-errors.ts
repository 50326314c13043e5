/*
 * An emitter can fail before a run has come to it, and an `'error'` that nothing hears ends the process. So it is
 * heard from the moment that it is wrapped. Nothing says whether a run will still come, so the error is kept for one,
 * and is reported too if none has come after a while, or when the process exits.
 */
import type { Runtime } from '@polyfx/async'
import { isAbort } from './cursor'
import type { NodeEmitter } from './source-kinds'

/** Where an error goes that no run has come for. */
export interface Fallback {
  readonly afterMs: number
  readonly reporter: () => Promise<Runtime['reportError']>
}

const host = globalThis as { process?: Partial<Pick<NodeEmitter, 'on' | 'off'>> }
const dueAtExit = /* @__PURE__ */ new Set<() => void>()
const exiting = (): void => dueAtExit.forEach((task) => task())

/** Calls `task` after `ms` or at the exit, and holds no process open for it. The result calls that off. */
function afterOrAtExit(ms: number, task: () => void): () => void {
  const run = (): void => (stop(), task())
  const timer = setTimeout(run, ms)
  const stop = (): void => {
    clearTimeout(timer)
    if (dueAtExit.delete(run) && dueAtExit.size === 0) host.process?.off?.('exit', exiting)
  }
  ;(timer as unknown as { unref?: () => void }).unref?.()
  if (dueAtExit.add(run).size === 1) host.process?.on?.('exit', exiting)
  return stop
}

/** Listens for the errors of one emitter, for as long as that exists. */
export class UnreadErrors {
  /** The first error that it emitted. */
  first: { readonly error: unknown } | undefined = undefined
  private fallback: Fallback | undefined = undefined
  private ownListeners = 1
  private stopReport: (() => void) | undefined = undefined

  constructor(private readonly emitter: NodeEmitter) {
    emitter.on('error', (error) => this.heard(error))
  }

  /** From now on no run is reading. An error goes to `fallback`, unless more than our `ownListeners` hear it. */
  reportTo(fallback: Fallback, ownListeners: number = 1): void {
    this.ownListeners = ownListeners
    this.fallback = fallback
  }

  /** A run has come, and deals with the errors from here on. */
  claim(): void {
    this.fallback = undefined
    this.stopReport?.()
  }

  private heard(error: unknown): void {
    const { fallback, first } = this
    this.first ??= { error }
    if (first || !fallback || isAbort(error) || this.emitter.listenerCount('error') > this.ownListeners) return
    let report = (error: unknown): void => console.error(error)
    void fallback.reporter().then((reportError) => (report = reportError))
    this.stopReport = afterOrAtExit(fallback.afterMs, () => report(error))
  }
}

const watched = /* @__PURE__ */ new WeakMap<NodeEmitter, UnreadErrors>()

/** The one listener for the errors of `emitter`. */
export function errorsOf(emitter: NodeEmitter): UnreadErrors {
  const errors = watched.get(emitter) ?? new UnreadErrors(emitter)
  watched.set(emitter, errors)
  return errors
}
