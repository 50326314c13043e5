import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'

export interface Listening {
  /** Such as `http://127.0.0.1:40123`. */
  readonly origin: string
  /** Drops every connection, and resolves when the port is free. */
  close(): Promise<void>
}

/** Starts an HTTP server that only this machine can reach. Port 0 picks a free one. */
export async function listen(handler: RequestListener, port = 0): Promise<Listening> {
  const server = createServer(handler).listen(port, '127.0.0.1')
  await once(server, 'listening')
  const address = server.address()
  return {
    origin: `http://127.0.0.1:${typeof address === 'object' ? address?.port : port}`,
    close: async () => {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}
