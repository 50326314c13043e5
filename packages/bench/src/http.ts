import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import * as t from 'io-ts'

/** What the server sends. Every library decodes it with this codec. */
export const Item = t.type({ id: t.string, count: t.number, tags: t.array(t.string) })

/** How often a failed request is tried again. */
export const RETRIES = 3

/** Starts a loopback server that answers the first request for every tenth item with a 503. */
export async function serveItems(): Promise<{ url: string; server: Server }> {
  const refused = new Set<string>()
  const server = createServer(({ url: id = '' }, response) => {
    const refuse = id.endsWith('0') && !refused.delete(id)
    if (refuse) refused.add(id)
    response.writeHead(refuse ? 503 : 200, { 'content-type': 'application/json' })
    response.end(JSON.stringify({ id, count: 1, tags: ['a', 'b', 'c'] }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, server }
}

/** The addresses of `n` items on the server that the parent process started. */
export const itemUrls = (n: number): string[] => Array.from({ length: n }, (_, i) => `${process.env['ITEMS_URL']}/${i}`)

/** The request as a user of any peer would write it. */
export async function fetchCount(url: string, signal: AbortSignal): Promise<number> {
  const response = await fetch(url, { signal })
  const text = await response.text()
  if (!response.ok) throw new Error(`Status ${response.status}`)
  const item = Item.decode(JSON.parse(text))
  if (item._tag === 'Left') throw new Error('Not an item')
  return item.right.count
}
