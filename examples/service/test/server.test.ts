import { once } from 'node:events'
import { get } from 'node:http'
import { connect } from 'node:net'
import { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { gate, noTimers } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import { DatabaseUnavailableError } from '../connection'
import type { Orders } from '../orders'
import type { Reports } from '../reports'
import { liveRoutes } from '../routes'
import { liveServer } from '../server'

const order = { position: 1, id: '1', customer: 'me', confirmed: true, lines: [] }

onEachInterpreter('The server', (make) => {
  const F = make()

  async function serving(fakes: Partial<Orders<AnyF> & Reports<AnyF>>, use: (url: string) => Promise<void>) {
    const events: string[] = []
    const logged = gate()
    const log = (event: string) => F.later(() => (events.push(event), logged.open()))
    const routes = liveRoutes({ F, log, orders: fakes as Orders<AnyF>, reports: fakes as Reports<AnyF> })
    const { value: address, close } = await Resource.open(F, liveServer({ F, log, routes, port: 0 }))
    // A request may log its end after its client has seen it.
    await Promise.all([use(`${address}/orders`), logged.opened]).finally(close)
    return events
  }

  test('reads no further than its client, and stops when that leaves', async () => {
    const [padding, closed] = ['x'.repeat(100_000), gate()]
    let read = 0
    const all = Stream.range(F, 0, 5000)
      .map(() => (read++, { ...order, customer: padding }))
      .guarantee(F.later(() => closed.open()))
    const events = await serving({ all }, async (url) => {
      const [reply] = await once(get(url, { agent: false }), 'response')
      for (let before = -1; before < read; await F.runPromise(F.sleep(50))) before = read
      reply.destroy()
      await closed.opened
    })
    // The sockets' own buffers hold a few megabytes.
    expect(read).toBeLessThan(500)
    expect(events).toEqual(['cancelled', 'stopping'])
  })

  test('cuts the connection when an export fails, and logs that', async () => {
    const all = Stream.from(F, [order]).concat(Stream.lift(F, F.throwError(new Error('disk'))))
    const events = await serving({ all }, (url) => expect(fetch(url).then((reply) => reply.text())).rejects.toThrow())
    expect(events).toEqual(['failed', 'stopping'])
  })

  test('answers 503 when an export fails before its first line', async () => {
    const all = Stream.lift<AnyF, never>(F, F.throwError(new DatabaseUnavailableError(new Error('down'))))
    await serving({ all }, async (url) => {
      const reply = await fetch(url)
      expect([reply.status, await reply.json()]).toEqual([503, { error: 'Unavailable' }])
    })
  })

  test('stops without waiting for a connection that has sent nothing', async () => {
    const F = make(noTimers)
    const { value: address, close } = await Resource.open(F, liveServer({ F, log: () => F.unit, routes: [], port: 0 }))
    const unused = connect(Number(new URL(address).port), '127.0.0.1')
    // Connections are accepted in order, so the first has been by now.
    await (await fetch(address)).text()
    await Promise.all([close(), once(unused, 'close')])
    expect(unused.bytesRead).toBe(0)
  })

  test('tells the client nothing of a failure', async () => {
    const body = JSON.stringify({ id: '1', customer: 'me', lines: [{ item: 'tea', quantity: 1 }] })
    const events = await serving({ place: () => F.throwError(new Error('secret')) }, async (url) => {
      const reply = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
      expect([reply.status, await reply.json()]).toEqual([500, { error: 'Internal' }])
    })
    expect(events).toEqual(['failed', 'stopping'])
  })
})
