import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { gate } from '../../../../test/support/harness'

/** A network between the service and the test's PostgreSQL, which goes wrong on demand. */
export async function startProxy(target: number) {
  const sockets = new Set<Socket>()
  const faults = { isSilent: false, losesCommitReply: false }
  let admit: (client: Socket) => Promise<void> | void = () => undefined

  const server = createServer({ allowHalfOpen: true, noDelay: true }, async (client) => {
    sockets.add(client.on('error', () => undefined))
    await admit(client)
    const postgres = connect({ host: '127.0.0.1', port: target, noDelay: true })
    sockets.add(postgres.on('error', () => undefined))
    client.on('data', (bytes) => faults.isSilent || postgres.write(bytes))
    postgres.on('data', (bytes) => {
      if (faults.losesCommitReply && bytes.includes('COMMIT\0')) client.destroy()
      else if (!faults.isSilent) client.write(bytes)
    })
    for (const event of ['end', 'close']) {
      client.on(event, () => faults.isSilent || postgres.end())
      postgres.on(event, () => faults.isSilent || client.end())
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  return {
    port: (server.address() as AddressInfo).port,
    faults,
    /** Holds up the next connection. It gives a function that lets that through, and waits until it has closed. */
    holdNext: () =>
      new Promise<() => Promise<unknown>>((resolve) => {
        admit = (client) => {
          admit = () => undefined
          const held = gate()
          resolve(() => (held.open(), once(client, 'close')))
          return held.opened
        }
      }),
    close: async () => {
      for (const socket of sockets) socket.destroy()
      await once(server.close(), 'close')
    },
  }
}

export type Proxy = Awaited<ReturnType<typeof startProxy>>
