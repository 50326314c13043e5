import type { EventEmitter } from 'node:events'

/**
 * Listens for `event` on the process only while nobody else does. Merely keeping quiet would not do: signal-exit and
 * Sentry also act only when they are alone, and each side would leave the event to the other.
 */
export function onUnhandled(event: string, handle: (...values: unknown[]) => void): void {
  const emitter: EventEmitter = process
  const isAlone = (): boolean => emitter.listeners(event).every((other) => other === listener)
  const listener = (...values: unknown[]): void => {
    if (isAlone()) handle(...values)
  }
  const update = (): void => {
    if (emitter.listenerCount(event) === 0) emitter.on(event, listener)
    else if (!isAlone()) emitter.off(event, listener)
  }
  // The newcomer is not on the list yet, and Node stops watching a signal whose list is empty for a moment.
  emitter.on('newListener', (name) => name === event && process.nextTick(update))
  emitter.on('removeListener', (name) => name === event && update())
  update()
}

/** Calls `handle` for each throw in a callback, and each rejection, that would have ended the process. */
export function onUncaught(handle: (error: unknown, isRejection: boolean) => void): void {
  onUnhandled('uncaughtException', (error, origin) => handle(error, origin === 'unhandledRejection'))
  // Node and Deno raise a rejection as an uncaught exception, if their flags say so. Bun exits without that.
  const isLenient = process.execArgv.some((flag) => /^--unhandled-rejections=(warn|none)/.test(flag))
  if (process.versions.bun && !isLenient) onUnhandled('unhandledRejection', (error) => handle(error, true))
}
