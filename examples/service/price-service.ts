// Somebody else's service, as far as the example goes. It is plain Node, and there to be unreliable.
import { randomUUID } from 'node:crypto'
import { listen } from '../github/server/listen'

const MAX_SESSIONS = 4
const cents = new Map(Object.entries({ tea: 350, coffee: 420, cake: 500, truffle: 2400 }))

/** Three requests for a price in ten go wrong: with a 503, a dropped connection or no answer at all. */
export async function startPriceService(random: () => number = Math.random) {
  const sessions = new Set<string>()
  const server = await listen((request, response) => {
    const [path, search] = (request.url ?? '').split('?')
    const query = new URLSearchParams(search)
    const send = (status: number, body?: object) => void response.writeHead(status).end(body && JSON.stringify(body))

    if (path === '/session' && request.method === 'POST') {
      if (sessions.size === MAX_SESSIONS) return send(429)
      const session = randomUUID()
      sessions.add(session)
      return send(201, { session })
    }
    const session = query.get('session') ?? ''
    if (!sessions.has(session)) return send(401)
    if (request.method === 'DELETE') return (sessions.delete(session), send(204))

    const luck = random()
    if (luck < 0.15) send(503)
    else if (luck < 0.25) response.destroy()
    else if (luck >= 0.3) send(200, { cents: cents.get(query.get('item') ?? '') ?? null })
  })
  return { ...server, sessions }
}
