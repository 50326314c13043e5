/** What the library needs of a theatre. */
export interface Venue {
  /** One page of the free seats, and the number of the next page if there is one. */
  readonly free: (page: number, signal: AbortSignal) => Promise<{ items: string[]; next: number | null }>
  /** Gives `undefined` if there is no such seat. */
  readonly view: (seat: string, signal: AbortSignal) => Promise<string | undefined>
  /** Gives `false` if someone else has the seat. */
  readonly hold: (seat: string) => Promise<boolean>
  readonly release: (seat: string) => Promise<void>
}

export interface Ticket {
  readonly seats: ReadonlyArray<string>
  readonly receipt: string
}

export class NotFound extends Error {
  readonly _tag = 'NotFound'

  constructor(readonly seat: string) {
    super(`there is no seat ${seat}`)
  }
}

export class SeatTaken extends Error {
  readonly _tag = 'SeatTaken'

  constructor(readonly seat: string) {
    super(`${seat} is taken`)
  }
}
