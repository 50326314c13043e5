import { once } from 'node:events'
import { request } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { makeVirtualRuntime } from 'polyfx/testkit'
import type { Order } from '../order'
import { startPriceService } from '../price-service'
import { jsonLines, launchService, until } from './running'

const CLIENTS = 8
const ACKNOWLEDGED_BEFORE_SIGNAL = 50
const HANGS = 0.27

const headers = { 'content-type': 'application/json' }
const lineOf = (item: string, quantity = 1) => ({ item, quantity })

/**
 * Starts the service, loads it on loopback, stops it in the middle, and gives all that was seen. `disturb` runs under
 * the load, and as many orders must be acknowledged after it as before.
 */
export async function loadAndStop(
  interpreter: string,
  database: string[],
  seed: number,
  disturb?: (url: string) => Promise<void>,
) {
  const { random } = makeVirtualRuntime({ seed })
  const below = (n: number) => Math.floor(random() * n)
  let luck = () => 1
  const upstream = await startPriceService(() => luck())
  const service = launchService('--interpreter', interpreter, ...database, '--prices', upstream.origin, '--trace')
  let stopped = false
  try {
    const url = await service.orders()
    const sent: Order[] = []
    const replies: { id: string; status: number }[] = []
    const orderOf = (lines: Order['lines']): Order => {
      const order = { id: `${interpreter}-${sent.length}`, customer: `Zoë'); DROP TABLE orders; -- $1`, lines }
      return (sent.push(order), order)
    }
    const post = (body: string, signal: AbortSignal | null = null) =>
      fetch(url, { method: 'POST', headers, body, signal })
    const place = async (order: Order, signal?: AbortSignal) => {
      const reply = await post(JSON.stringify(order), signal)
      replies.push({ id: order.id, status: reply.status })
      await reply.arrayBuffer()
      // An open circuit answers at once, and the clients would only spin.
      if (reply.status === 503) await setTimeout(100)
    }
    const statusOf = async (body: string) => {
      const reply = await post(body)
      return { status: reply.status, ...((await reply.json()) as object) }
    }

    const refusals = []
    const first = JSON.stringify(orderOf([lineOf('tea', 2)]))
    const doomed = [[lineOf('tea'), lineOf('truffle', 11)], [lineOf('../session')], [], [lineOf('\0')]]
    for (const body of [
      first,
      first,
      ...doomed.map((lines) => JSON.stringify(orderOf(lines))),
      '{',
      ' '.repeat(20_000),
    ]) {
      refusals.push(await statusOf(body))
    }

    // A client leaves while its request waits for the price service.
    const leaving = new AbortController()
    luck = () => (leaving.abort(), HANGS)
    await place(orderOf([lineOf('never priced')]), leaving.signal).catch(() => undefined)
    await service.printed(/"event":"cancelled"/)
    const exported = jsonLines(await (await fetch(url)).text())
    const found = await Promise.all(
      [`${interpreter}-0`, '😀'.repeat(100), '\0'].map(async (id) => {
        const reply = await fetch(`${url}/${encodeURIComponent(id)}`)
        return { status: reply.status, ...((await reply.json()) as object) }
      }),
    )

    luck = random
    const acknowledged = () => replies.filter(({ status }) => status === 201).length
    const acknowledgeMore = () => {
      const target = acknowledged() + ACKNOWLEDGED_BEFORE_SIGNAL
      return until(`${target} orders are acknowledged`, () => acknowledged() >= target)
    }
    const client = async () => {
      while (!stopped) {
        const lines = Array.from({ length: 1 + below(3) }, () =>
          lineOf(['tea', 'coffee', 'cake'][below(3)]!, 1 + below(5)),
        )
        if (below(4) === 0) lines.push(below(2) === 0 ? lineOf('truffle', 11) : lineOf(`unknown ${sent.length}`))
        const order = orderOf(lines)
        const signal = below(3) === 0 ? AbortSignal.timeout(below(40)) : null
        const requests = [place(order, signal ?? undefined)]
        if (below(8) === 0) requests.push(place(order))
        if (below(16) === 0) requests.push(fetch(url, { signal }).then((reply) => reply.body?.cancel()))
        await Promise.allSettled(requests)
      }
    }
    const clients = Promise.all(Array.from({ length: CLIENTS }, client))
    await acknowledgeMore()
    if (disturb) await disturb(url).then(acknowledgeMore)

    // This one is accepted before the signal, and sends its body only when the service takes no more.
    const last = orderOf([lineOf('tea')])
    const slow = request(url, { method: 'POST', headers: { ...headers, expect: '100-continue' }, agent: false })
    const slowReply = once(slow, 'response')
    await once(slow, 'continue')
    const signalled = performance.now()
    service.child.kill('SIGTERM')
    await service.printed(/"event":"stopping"/)
    slow.end(JSON.stringify(last))
    const [{ statusCode: lastStatus }] = await slowReply
    replies.push({ id: last.id, status: lastStatus })
    stopped = true

    const [ending] = await Promise.all([service.ended, clients])
    const exitMs = performance.now() - signalled
    return { ...ending, exitMs, sent, replies, refusals, exported, found, lastStatus, sessions: upstream.sessions.size }
  } finally {
    stopped = true
    service.child.kill('SIGKILL')
    await upstream.close()
  }
}
