import { EventEmitter, once } from 'node:events'
import { listen, type Listening } from './listen'
import { fault, isMode, type Mode } from './modes'
import { notFound, route } from './routes'

export { ORG } from './data'

export interface GithubServer extends Listening {
  /** The base URL at which the API behaves as `mode` says. */
  url(mode?: Mode): string
  /** The path of the next request to arrive, or of the next that a client drops before its reply. */
  next(event: 'request' | 'abort'): Promise<string>
}

/** As on GitHub, a page from anywhere may call the API and read the headers that matter. */
const commonHeaders = {
  'content-type': 'application/json; charset=utf-8',
  'cache-control': 'no-store',
  'access-control-allow-origin': '*',
  'access-control-expose-headers': 'Link, Retry-After, X-RateLimit-Remaining, X-RateLimit-Reset',
}

/** Starts a small GitHub on loopback. A healthy reply takes from one to two times `latency` milliseconds. */
export async function startServer({ latency = 120 } = {}): Promise<GithubServer> {
  const events = new EventEmitter()
  const counts = new Map<string, number>()

  const server = await listen((request, response) => {
    const target = request.url?.startsWith('/') ? request.url : '/'
    const url = new URL(server.origin + target)
    const [, mode = '', ...segments] = url.pathname.split('/')
    const path = `/${segments.join('/')}`
    const nth = (counts.get(target) ?? 0) + 1
    counts.set(target, nth)

    const usual = latency * (1 + (path.length % 5) / 4)
    const { delay = usual, reply = route(path, url) } = isMode(mode) ? fault(mode, nth) : { reply: notFound }
    const timer = setTimeout(() => {
      response.writeHead(reply.status, { ...commonHeaders, ...reply.headers }).end(JSON.stringify(reply.body))
    }, delay)
    response.on('close', () => {
      clearTimeout(timer)
      if (!response.writableEnded) events.emit('abort', path)
    })
    events.emit('request', path)
  })

  return {
    ...server,
    url: (mode = 'healthy') => `${server.origin}/${mode}`,
    next: async (event) => String(await once(events, event)),
  }
}
