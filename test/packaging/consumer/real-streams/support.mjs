import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import http from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const boom = new Error('boom')
export const ignore = () => undefined
export const turn = () => new Promise(setImmediate)

/** Waits for an event. Unlike `once`, it does not listen for errors, which would hide one that nothing else hears. */
export const event = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve))

/** Waits for a state that no event announces. */
export async function until(condition) {
  while (!condition()) await turn()
}

export function gate() {
  let open
  const opened = new Promise((resolve) => (open = resolve))
  return { open, opened }
}

const folder = mkdtempSync(join(tmpdir(), 'polyfx-real-'))
process.on('exit', () => rmSync(folder, { recursive: true }))
let paths = 0
export const newPath = () => join(folder, String(paths++))

/** What the current case leaves to be closed. */
export const leftovers = []

async function listen(server) {
  server.on('connection', (socket) => leftovers.push(() => socket.destroy()))
  leftovers.push(() => server.close())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server.address().port
}

/** Both ends of a TCP connection. Only the far one has a listener for errors. */
export async function tcp() {
  const server = net.createServer({ allowHalfOpen: true })
  const far = net.connect({ port: await listen(server), host: '127.0.0.1', allowHalfOpen: true }).on('error', ignore)
  leftovers.push(() => far.destroy())
  const [[near]] = await Promise.all([once(server, 'connection'), once(far, 'connect')])
  return { near, far }
}

/** An HTTP/1 exchange whose request has arrived. */
export async function http1Exchange(method = 'POST') {
  const server = http.createServer()
  const headers = { connection: 'keep-alive' }
  const client = http.request({ port: await listen(server), host: '127.0.0.1', method, headers, agent: false })
  const answer = event(client.on('error', ignore), 'response')
  client.flushHeaders()
  const [request, reply] = await once(server, 'request')
  return { client, answer, request, reply }
}

/** An HTTP/2 exchange whose request has arrived. The client's stream is also its answer. */
export async function http2Exchange(method = 'POST') {
  const server = http2.createServer()
  const session = http2.connect(`http://127.0.0.1:${await listen(server)}`).on('error', ignore)
  leftovers.push(() => session.destroy())
  const client = session.request({ ':method': method })
  const answer = event(client, 'response').then(() => client)
  const [request, reply] = await once(server, 'request')
  return { client, answer, request, reply }
}

/** A `fetch` whose reply has begun. */
export async function fetched() {
  const server = http.createServer()
  const response = fetch(`http://127.0.0.1:${await listen(server)}`)
  const [, reply] = await once(server, 'request')
  reply.flushHeaders()
  return { reply, body: (await response).body }
}

/** An item of any source, as text without line ends. */
export const textOf = (item) => (item.name ?? Buffer.from(item).toString()).replaceAll('\n', '')

/** What `for await` gets from `source`. */
export async function readNatively(source, afterItem = ignore) {
  let text = ''
  try {
    for await (const item of source) {
      text += textOf(item)
      await afterItem()
    }
    return { text, failed: false }
  } catch {
    return { text, failed: true }
  }
}
