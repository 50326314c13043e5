import { once } from 'node:events'
import { get, type IncomingMessage } from 'node:http'
import type { TestDatabase } from './cluster'

/** Orders one of each item, and gives the status. */
export async function order(url: string, id: string, items = ['tea'], signal: AbortSignal | null = null) {
  const body = JSON.stringify({ id, customer: 'me', lines: items.map((item) => ({ item, quantity: 1 })) })
  const reply = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body, signal })
  await reply.arrayBuffer()
  return reply.status
}

export const BULK_ORDERS = 2000

/** Adds 20 MB of orders, which is more than the buffers of a socket hold. */
export const addBulk = (server: TestDatabase) =>
  server.query(`INSERT INTO orders (id, customer, confirmed)
    SELECT 'bulk-' || n, repeat('x', 10000), true FROM generate_series(1, ${BULK_ORDERS}) AS n`)

/** Begins an export, and reads none of it. */
export async function stalledExport(url: string): Promise<IncomingMessage> {
  const [reply] = await once(get(url, { agent: false }), 'response')
  expect(reply.statusCode).toBe(200)
  return reply
}
