import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { ConcurrentEffect, Kind } from 'polyfx'

/** The error that `fa` fails with. */
export async function failureOf<E = Error, F = 'F'>(F: ConcurrentEffect<F>, fa: Kind<F, unknown>): Promise<E> {
  const outcome = await F.runOutcome(fa)
  if (outcome._tag !== 'Failed') throw new Error(`Expected a failure, but the outcome was ${outcome._tag}`)
  return outcome.error as E
}

const cleanUps: Array<() => Promise<void>> = []

/**
 * A server on the loopback. It never closes a connection whose reply is unfinished, so `closeServers` returns only
 * if the client has closed each of those.
 */
export async function serve(handler: RequestListener): Promise<string> {
  const closings: Array<Promise<unknown>> = []
  const sockets = new Set<Socket>()
  const server = createServer((request, response) => {
    response.setHeader('connection', 'close')
    closings.push(new Promise((resolve) => request.socket.once('close', resolve)))
    handler(request, response)
  })
  server.on('connection', (socket) => sockets.add(socket))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUps.push(async () => {
    await Promise.all(closings)
    // After an abort, Node's `fetch` may open a spare connection for its pool. It carries no request.
    expect([...sockets].filter((socket) => !socket.destroyed && socket.bytesRead > 0)).toEqual([])
    const closed = once(server.close(), 'close')
    server.closeAllConnections()
    await closed
  })
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** A server that gives one reply to every request. */
export const serveReply = (status: number, body: string | Uint8Array = '', headers: Record<string, string> = {}) =>
  serve((_, response) => response.writeHead(status, headers).end(body))

/** Waits until every connection that carried a request has closed, and stops the servers. */
export async function closeServers(): Promise<void> {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp()
}
