/*
 * The real sinks. Each gives:
 * - `sink`, and `text()`, which is what its reader has so far;
 * - `ended`, which says whether the reader could tell that it was broken off;
 * - `leave()`, which breaks it, from the reader's side where there is one.
 */
import { spawn } from 'node:child_process'
import { createWriteStream, existsSync, readFileSync } from 'node:fs'
import { Duplex, Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { constants, createGunzip, createGzip } from 'node:zlib'
import { boom, event, gate, http1Exchange, http2Exchange, ignore, leftovers, newPath, tcp } from './support.mjs'

/** A sink whose text comes out of `reader`, which may be a promise. */
function readBy(sink, reader, leave, cutOff = new Promise(ignore)) {
  let text = ''
  const read = async (stream) => {
    await finished(
      stream.on('data', (chunk) => (text += chunk)),
      { writable: false },
    )
    return 'whole'
  }
  const ended = Promise.race([Promise.resolve(reader).then(read), cutOff]).catch(() => 'broken')
  return { sink, text: () => text, ended, leave }
}

function file(options) {
  const path = newPath()
  const sink = createWriteStream(path, options)
  const text = () => (existsSync(path) ? readFileSync(path, 'utf8') : '')
  return { sink, text, ended: 'whole', leave: () => sink.destroy(boom) }
}

function web(wrap) {
  let [text, controller] = ['']
  const end = gate()
  const writable = new WritableStream({
    start: (given) => void (controller = given),
    write: (chunk) => void (text += Buffer.from(chunk)),
    close: () => end.open('whole'),
    abort: () => end.open('broken'),
  })
  return { sink: wrap(writable), text: () => text, ended: end.opened, leave: () => controller.error(boom) }
}

export const sinks = {
  'a file': () => file(),
  'a file with no close event': () => file({ emitClose: false }),
  "a child's input": () => {
    const child = spawn('cat')
    leftovers.push(() => child.kill())
    return readBy(child.stdin, child.stdout, () => child.kill())
  },
  'a socket': () => tcp().then(({ near, far }) => readBy(near, far, () => far.resetAndDestroy())),
  gzip: () => {
    const [sink, reader] = [
      createGzip({ flush: constants.Z_SYNC_FLUSH }),
      createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }),
    ]
    sink.on('close', () => reader.end()).pipe(reader)
    return readBy(sink, reader, () => sink.destroy(boom))
  },
  'an HTTP/1 request': async () => {
    const { client, request, reply } = await http1Exchange()
    request.on('end', () => reply.end())
    return readBy(client, request, () => request.destroy())
  },
  'an HTTP/1 reply': async () => {
    const { client, answer, reply } = await http1Exchange('GET')
    const hungUp = event(client.end(), 'error').then(() => 'broken')
    return readBy(reply, answer, () => client.destroy(), hungUp)
  },
  'an HTTP/2 request': async () => {
    const { client, request } = await http2Exchange()
    return readBy(client, request, () => request.stream.destroy(boom))
  },
  'an HTTP/2 reply': async () => {
    const { client, reply } = await http2Exchange('GET')
    return { ...readBy(reply, client, () => client.destroy()), closer: reply.stream }
  },
  'Writable.fromWeb': () => web(Writable.fromWeb),
  'Duplex.fromWeb': () => web((writable) => Duplex.fromWeb({ writable, readable: new ReadableStream() })),
  'Writable.toWeb, and back': () => web((writable) => Writable.fromWeb(Writable.toWeb(Writable.fromWeb(writable)))),
}
