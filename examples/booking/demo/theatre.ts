import { EventEmitter, once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { Order, Venue } from './library/book'

/** The three orders that every caller places: one succeeds, one wants a seat of the first, and one is never paid. */
export const orders = {
  fine: { seats: ['A1', 'A2'], card: 'quick' },
  clashing: { seats: ['A3', 'A2'], card: 'quick' },
  stuck: { seats: ['B1'], card: 'silent' },
} satisfies Record<string, Order>

/** A venue in memory, which says what happens to it. */
export interface Theatre extends Venue {
  readonly held: ReadonlySet<string>
  /** Resolves when a payment next hangs, or a seat is next released. */
  readonly next: (event: 'hang' | 'release') => Promise<unknown>
}

export function openTheatre(log: (line: string) => void): Theatre {
  const held = new Set<string>()
  const events = new EventEmitter()
  return {
    held,
    next: (event) => once(events, event),
    hold: async (seat) => {
      await setImmediate()
      if (held.has(seat)) return false
      held.add(seat)
      return true
    },
    release: async (seat) => {
      await setImmediate()
      held.delete(seat)
      log(`theatre: ${seat} is free again`)
      events.emit('release')
    },
    pay: async (card, signal) => {
      if (card !== 'silent') return
      const aborted = once(signal, 'abort')
      events.emit('hang')
      await aborted
      log('theatre: the payment was aborted')
      throw signal.reason
    },
  }
}
