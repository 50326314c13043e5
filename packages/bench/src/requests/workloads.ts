import { CALLERS, calls } from '../application/workloads'

/**
 * A request as a user would write it. It runs with its caller's signal, under a timeout, holds a connection, makes one
 * call and then two at once.
 */
export const requestWorkloads = {
  serve: { title: 'A signal for each request', size: 5000 },
  serveShared: { title: 'One signal for all', size: 5000 },
} as const

/** The name of a workload of this folder. */
export type Serving = keyof typeof requestWorkloads

/** What a request holds. */
export interface Connection {
  isOpen: boolean
}

/** Gives a connection, as a pool with an idle one does. */
export const open = (): Connection => ({ isOpen: true })

/** Gives it back. */
export function close(connection: Connection): void {
  connection.isOpen = false
}

/** A call that is answered in the next turn of the event loop. */
export const ask = ({ isOpen }: Connection, value: number): Promise<number> =>
  new Promise((resolve) => void setImmediate(resolve, isOpen ? value : NaN))

/** The workloads, for a way to make a request that gives 1. */
export const serving = (
  request: (signal: AbortSignal) => Promise<number>,
): Record<Serving, (n: number) => Promise<number>> => ({
  serve: (n) => calls(n, CALLERS, () => request(new AbortController().signal)),
  serveShared: (n) => {
    const { signal } = new AbortController()
    return calls(n, CALLERS, () => request(signal))
  },
})
