import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'

/** Gives a function that starts a server on loopback for one test, and gives its address. */
export function serving() {
  const servers: Server[] = []
  afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()))
  return async (listener: RequestListener) => {
    const server = createServer(listener).listen(0, '127.0.0.1')
    servers.push(server)
    await once(server, 'listening')
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  }
}
