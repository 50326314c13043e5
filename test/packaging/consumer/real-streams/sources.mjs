/*
 * The real sources. Each is made with the text "a" on its way, and gives:
 * - `source`, and `finish()`, which has it give "b" and end;
 * - `fail()`, which breaks it and settles when it knows;
 * - `closed()`, which settles when it has been closed;
 * - `hang()`, after which its close never ends, where that can be arranged.
 */
import { spawn } from 'node:child_process'
import { createReadStream, mkdirSync, writeFileSync } from 'node:fs'
import { opendir } from 'node:fs/promises'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { PassThrough, Readable } from 'node:stream'
import { createGunzip, gzipSync } from 'node:zlib'
import {
  boom,
  fetched,
  http1Exchange,
  http2Exchange,
  ignore,
  leftovers,
  newPath,
  tcp,
  turn,
  until,
} from './support.mjs'

const settled = async (condition) => (await until(condition), turn())

/** A Node stream that gets what is written to `writer`. */
function fed(source, writer, breakIt = () => source.destroy(boom)) {
  writer?.write('a\n')
  return {
    source,
    finish: () => writer?.end('b\n'),
    fail: () => (breakIt(), settled(() => source.destroyed || source.aborted)),
    closed: () => until(() => source.destroyed),
    hang: () => void (source._destroy = ignore),
  }
}

function file(options) {
  const path = newPath()
  writeFileSync(path, 'a\nb\n')
  const source = createReadStream(path, { highWaterMark: 2, ...options })
  return { ...fed(source), closed: () => until(() => source.closed), neverWaits: true }
}

async function directory() {
  const path = newPath()
  mkdirSync(path)
  for (const name of 'ab') writeFileSync(join(path, name), '')
  const source = await opendir(path)
  leftovers.push(() => (async () => source.close())().catch(ignore))
  const refuses = async () => source.read()
  const closed = () => refuses().then(() => Promise.reject(new Error('the directory is open')), ignore)
  return { source, finish: ignore, fail: () => source.close(), closed, neverWaits: true, isUnordered: true }
}

function child() {
  const child = spawn('cat')
  leftovers.push(() => child.kill())
  return fed(child.stdout, child.stdin.on('error', ignore))
}

function readline() {
  const input = new PassThrough()
  const source = createInterface({ input })
  // It drops the lines that come before anything listens.
  input.cork()
  source.on('newListener', (name) => name === 'line' && process.nextTick(() => input.uncork()))
  const { finish, fail } = fed(input, input)
  return { source, finish, fail, closed: () => until(() => source.listenerCount('line') === 0) }
}

function gunzip() {
  const source = createGunzip()
  const writer = { write: (text) => source.write(gzipSync(text)), end: (text) => source.end(gzipSync(text)) }
  return fed(source, writer, () => source.end(gzipSync('b\n').subarray(0, 12)))
}

function web() {
  let controller
  let onCancel = ignore
  let isCancelled = false
  const source = new ReadableStream({
    start: (given) => (controller = given).enqueue(Buffer.from('a\n')),
    cancel: () => ((isCancelled = true), onCancel()),
  })
  return {
    source,
    finish: () => (controller.enqueue(Buffer.from('b\n')), controller.close()),
    fail: () => (controller.error(boom), turn()),
    closed: () => until(() => isCancelled),
    hang: () => void (onCancel = () => new Promise(ignore)),
  }
}

export const sources = {
  'a file': () => file(),
  'a file with no close event': () => ({ ...file({ emitClose: false }), isQuiet: true }),
  'a directory': directory,
  "a child's output": child,
  readline,
  'a socket': async () => {
    const { near, far } = await tcp()
    // A reset that arrives together with data looks like an end.
    return fed(near, far, () => until(() => near.bytesRead > 0).then(() => far.resetAndDestroy()))
  },
  gunzip,
  'an HTTP/1 request': async () => {
    const { request, client } = await http1Exchange()
    // A request that is left during a read is destroyed at its next chunk.
    const fixture = fed(request, client, () => client.destroy())
    return { ...fixture, closed: () => (client.write('more'), fixture.closed()) }
  },
  'an HTTP/1 reply': async () => {
    const { client, answer, reply } = await http1Exchange()
    client.end()
    reply.flushHeaders()
    return fed(await answer, reply, () => reply.destroy())
  },
  'an HTTP/2 request': async () => {
    const { request, client } = await http2Exchange()
    return fed(request, client.on('error', ignore), () => client.destroy(boom))
  },
  'an HTTP/2 reply': async () => {
    const { client, reply } = await http2Exchange('GET')
    return fed(client, reply, () => reply.destroy(boom))
  },
  'the body of a fetch': async () => {
    const { reply, body } = await fetched()
    const { finish, closed } = fed(reply, reply)
    return { source: body, finish, closed, fail: () => (reply.destroy(), settled(() => reply.closed)) }
  },
  'a web stream': web,
  'Readable.fromWeb': () => {
    const fixture = web()
    return { ...fixture, source: Readable.fromWeb(fixture.source) }
  },
  'Readable.toWeb': async () => {
    const input = new PassThrough()
    const fixture = { ...fed(input, input), source: Readable.toWeb(input), hang: undefined }
    // On Node 20 the adapter crashes, whoever cancels it, if a chunk is on its way through.
    await until(() => input.readableDidRead)
    return fixture
  },
}
