import { EventEmitter, once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { Venue } from 'box-office'

export interface Order {
  readonly seats: ReadonlyArray<string>
  readonly card: string
}

/** The three orders that every caller places: one succeeds, one wants a seat of the first, and one is never paid. */
export const orders = {
  fine: { seats: ['A1', 'A2'], card: 'quick' },
  clashing: { seats: ['A3', 'A2'], card: 'quick' },
  stuck: { seats: ['B1'], card: 'silent' },
} satisfies Record<string, Order>

const rows = [
  ['A1', 'A2', 'A3'],
  ['B1', 'B2'],
]

/** A venue and a bank in memory, which say what happens to them. */
export interface Theatre extends Venue {
  readonly held: ReadonlySet<string>
  /** Gives a receipt. */
  readonly charge: (card: string, amount: number, signal: AbortSignal) => Promise<string>
  /** Resolves when a payment next hangs, or a seat is next released. */
  readonly next: (event: 'hang' | 'release') => Promise<unknown>
}

export function openTheatre(log: (line: string) => void): Theatre {
  const held = new Set<string>()
  const events = new EventEmitter()
  return {
    held,
    next: (event) => once(events, event),
    free: async (page) => ({
      items: rows[page]?.filter((seat) => !held.has(seat)) ?? [],
      next: page + 1 < rows.length ? page + 1 : null,
    }),
    view: async (seat) => (rows.flat().includes(seat) ? `${seat} sees the whole stage` : undefined),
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
    charge: async (card, amount, signal) => {
      if (card !== 'silent') return `paid ${amount}`
      const aborted = once(signal, 'abort')
      events.emit('hang')
      await aborted
      log('theatre: the payment was aborted')
      throw signal.reason
    },
  }
}
