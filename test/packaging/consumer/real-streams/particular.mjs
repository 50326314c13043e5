// What can happen only to one kind of source or sink.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { createReadStream } from 'node:fs'
import { createInterface } from 'node:readline'
import { PassThrough, Readable, Transform, Writable } from 'node:stream'
import { writeTo } from 'polyfx/node'
import { Stream } from 'polyfx/stream'
import {
  boom,
  event,
  http1Exchange,
  http2Exchange,
  ignore,
  newPath,
  readNatively,
  tcp,
  turn,
  until,
} from './support.mjs'

const lines = (F, source) => Stream.lines(Stream.from(F, source))
const stuck = (options) => new Readable({ objectMode: true, read: ignore, destroy: ignore, ...options })

const overHttp = (name, exchange) => ({
  [`${name}: a reply can follow a request that was left`]: async ({ F }) => {
    for (const shape of [(stream) => stream, (stream) => stream.buffer(4).tap(() => F.effect(turn))]) {
      const { client, answer, request, reply } = await exchange()
      client.write('a\n')
      await F.runPromise(shape(lines(F, request)).take(1).drain())
      reply.end('refused')
      const body = await answer
      assert.equal(String(await event(body, 'data')), 'refused')
    }
  },
  [`${name}: a reply with no body does not run an endless stream`]: async ({ F }) => {
    for (const [method, status] of [
      ['HEAD', 200],
      ['GET', 204],
      ['GET', 304],
    ]) {
      const { client, answer, reply } = await exchange(method)
      client.end()
      reply.statusCode = status
      await F.runPromise(writeTo(F, Stream.range(F, 0, Infinity).map(String), reply))
      assert.deepEqual(await readNatively(await answer), { text: '', failed: false })
    }
  },
  [`${name}: a client that has left already is a failure`]: async ({ F }) => {
    const { client, reply } = await exchange('GET')
    client.destroy()
    await event(reply, 'close')
    const written = F.runPromise(writeTo(F, Stream.from(F, ['a']), reply))
    await assert.rejects(written, { code: 'ERR_STREAM_PREMATURE_CLOSE' })
  },
})

export const particular = {
  ...overHttp('HTTP/1', http1Exchange),
  ...overHttp('HTTP/2', http2Exchange),

  "a child's output is kept after the child has closed, also if it has another reader": async ({ F }) => {
    for (const tee of [ignore, (stdout) => stdout.on('data', ignore)]) {
      const child = spawn('echo', ['hi'])
      tee(child.stdout)
      const output = lines(F, child.stdout).merge(lines(F, child.stderr))
      await event(child, 'close')
      assert.deepEqual(await F.runPromise(output.toArray()), ['hi'])
    }
  },
  'output that was gone before it was wrapped is a failure': async ({ F }) => {
    const child = spawn('echo', ['hi'])
    await event(child, 'close')
    await assert.rejects(F.runPromise(lines(F, child.stdout).drain()), /only once/)
  },
  'a child that took the signal is left to exit': async ({ F }) => {
    let child
    const output = ({ signal }) => (child = spawn('sh', ['-c', 'echo hi; exec >&-; read line'], { signal })).stdout
    assert.deepEqual(await F.runPromise(lines(F, output).toArray()), ['hi'])
    child.stdin.end('\n')
    assert.equal(await event(child, 'exit'), 0)
  },
  'a socket that was read to its end still takes the reply': async ({ F }) => {
    const { near, far } = await tcp()
    const replies = lines(F, near).tap(() => F.effect(turn))
    const [, got] = await Promise.all([F.runPromise(writeTo(F, replies, near)), readNatively(far.end('a\nb'))])
    assert.deepEqual(got, { text: 'ab', failed: false })
  },
  'an error of that socket afterwards is reported': async ({ F, reported }) => {
    const { near, far } = await tcp()
    far.end('a')
    await F.runPromise(Stream.from(F, near).drain())
    near.destroy(boom)
    await until(() => reported.length > 0)
    assert.deepEqual(reported.splice(0), [boom])
  },
  'a transform that ends early is destroyed': async ({ F }) => {
    const first = new Transform({ transform: (chunk) => (first.push(chunk), first.push(null)) })
    first.write('a')
    await F.runPromise(Stream.from(F, first).drain())
    assert.equal(first.destroyed, true)
  },
  'the items in the buffer come before the error': async ({ F }) => {
    const source = new Readable({ objectMode: true, read: ignore })
    for (const n of [1, 2, 3]) source.push(n)
    const items = Stream.from(F, source).map((n) => (source.destroy(boom), n))
    assert.deepEqual(await F.runPromise(items.handleErrorWith((e) => Stream.from(F, [e])).toArray()), [1, 2, 3, boom])
  },
  'an error that was only emitted fails the run': async ({ F }) => {
    const source = new PassThrough()
    const stream = Stream.from(F, source)
    source.emit('error', boom)
    await assert.rejects(F.runPromise(stream.drain()), boom)
    assert.equal(source.destroyed, true)
  },
  'the error of a source that no run comes for is reported, unless other code hears it': async ({ F, reported }) => {
    const heard = createReadStream(newPath()).on('error', ignore)
    Stream.from(F, heard, { graceMs: 0 })
    await event(heard, 'close')
    const input = new PassThrough()
    Stream.from(F, createInterface({ input }), { graceMs: 0 })
    Stream.from(F, createReadStream(newPath()), { graceMs: 0 })
    input.destroy(boom)
    await until(() => reported.length >= 2)
    assert.deepEqual(
      reported.splice(0).map(({ code }) => code),
      [undefined, 'ENOENT'],
    )
  },
  'what another reader has taken from a flowing stream is not given again': async ({ F }) => {
    const source = new PassThrough({ objectMode: true }).resume()
    const rest = Stream.from(F, source)
    source.pause()
    source.write('header')
    source.end('body')
    assert.equal(source.read(), 'header')
    assert.deepEqual(await F.runPromise(rest.toArray()), ['body'])
  },
  'wrapping reads nothing, and takes nothing from a reader of the header': async ({ F }) => {
    let reads = 0
    const source = new Readable({ read: () => reads++ })
    const stream = lines(F, source)
    await turn()
    assert.equal(reads, 0)
    source.push('header\n')
    await new Promise((resolve) => source.once('data', () => resolve(source.pause())))
    source.push('body')
    source.push(null)
    assert.deepEqual(await F.runPromise(stream.toArray()), ['body'])
  },
  'a source that is drained is not kept without limit': async ({ F }) => {
    const source = Readable.from(Array(5).fill(Buffer.alloc(2 ** 20)))
    const stream = Stream.from(F, source)
    await event(source.resume(), 'end')
    await assert.rejects(F.runPromise(stream.drain()), /resumed before the run/)
  },
  'readline that had closed is a failure': async ({ F }) => {
    const source = createInterface({ input: Readable.from(['a\n']) })
    await event(source, 'close')
    await assert.rejects(F.runPromise(Stream.from(F, source).drain()), /only once/)
  },
  'a close that hangs holds up neither an end nor an error': async ({ F, reported }) => {
    const [ended, broken] = [stuck(), stuck().destroy(boom)]
    ended.push(1)
    ended.push(null)
    assert.deepEqual(await F.runPromise(Stream.from(F, ended, { graceMs: 1 }).toArray()), [1])
    await assert.rejects(F.runPromise(Stream.from(F, broken, { graceMs: 1 }).drain()), boom)
    assert.equal(reported.splice(0).length, 2)
  },
  'a close that fails after the grace is reported too': async ({ F, reported }) => {
    let finish
    const source = new ReadableStream({
      pull: (c) => c.enqueue(1),
      cancel: () => new Promise((_, no) => (finish = no)),
    })
    await F.runPromise(Stream.from(F, source, { graceMs: 1 }).take(1).drain())
    finish(boom)
    await turn()
    assert.deepEqual([source.locked, reported.splice(0)[1]], [false, boom])
  },
  'so is one that follows a normal end': async ({ F, reported }) => {
    let finish
    const source = stuck({ destroy: (_, done) => (finish = done) })
    source.push(null)
    await F.runPromise(Stream.from(F, source, { graceMs: 1 }).drain())
    finish(boom)
    await turn()
    assert.equal(reported.splice(0)[1], boom)
  },
  'a write that fails is the failure, though the close then hangs': async ({ hurried: F, reported }) => {
    const sink = new Writable({ write: (_, __, done) => setImmediate(done, boom), destroy: ignore })
    await assert.rejects(F.runPromise(writeTo(F, Stream.from(F, ['a']), sink)), boom)
    assert.match(String(reported.splice(0)), /^Error: writeTo: the Writable did not close within 5000 ms$/)
  },
  'a sink whose close fails after a failure is reported': async ({ F, reported }) => {
    const sink = new Writable({ destroy: (_, done) => done(boom) })
    await assert.rejects(F.runPromise(writeTo(F, Stream.lift(F, F.throwError(new Error('first'))), sink)), /first/)
    assert.deepEqual(reported.splice(0), [boom])
  },
}
