import { once } from 'node:events'
import { createWriteStream, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { get, type IncomingMessage, type ServerResponse } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Writable } from 'node:stream'
import { writeTo } from 'polyfx/node'
import { Stream } from 'polyfx/stream'
import { cancelled, gate, nextTurn } from '../../../test/support/harness'
import { serving } from '../../stream/test/serving'
import { boom, type Fx, onEverySubject } from '../../stream/test/support'

const folder = mkdtempSync(join(tmpdir(), 'polyfx-write-'))
afterAll(() => rmSync(folder, { recursive: true }))

const serve = serving()

onEverySubject('writeTo', ({ F, make, lower, log, note, of, fail, held, never, counted }) => {
  const reported: unknown[] = []
  const G = make({ reportError: (error) => void reported.push(error) })
  const real = <A>(fa: Fx<A>) => G.runPromise(lower(fa))
  afterEach(() => expect(reported.splice(0)).toEqual([]))

  /** Takes a turn of the event loop over each item, and fails at `refused`. */
  const slow = (refused?: unknown) =>
    new Writable({
      objectMode: true,
      highWaterMark: 2,
      write: (item, _, done) =>
        void setImmediate(() => (item === refused ? done(boom) : (log.push(`wrote ${item}`), done()))),
    })

  test('a file is whole and closed when it ends', async () => {
    const file = createWriteStream(join(folder, 'whole'), { highWaterMark: 64 })
    await real(
      writeTo(
        F,
        Stream.range(F, 0, 200).map((n) => `${n % 10}`),
        file,
      ),
    )
    expect([readFileSync(file.path, 'utf8'), file.closed]).toEqual(['0123456789'.repeat(20), true])
  })

  test('an item that the Writable refuses is a failure, once those before it are flushed', async () => {
    const text = new Writable({ write: (chunk, _, done) => void setImmediate(() => (log.push(`${chunk}`), done())) })
    await expect(real(writeTo(F, of<unknown>('a', 'b', 42), text))).rejects.toMatchObject({
      code: 'ERR_INVALID_ARG_TYPE',
    })
    expect([log, text.destroyed]).toEqual([['a', 'b'], true])
  })

  test('no item is read while the Writable is full', async () => {
    await real(writeTo(F, counted.take(4), slow()))
    expect(log).toEqual([0, 1, 'wrote 0', 'wrote 1', 2, 3, 'wrote 2', 'wrote 3'])
  })

  test('the items before a failure are written, and the Writable is destroyed, not ended', async () => {
    const file = createWriteStream(join(folder, 'part'))
    await expect(real(writeTo(F, of('a', 'b').concat(fail(boom)), file))).rejects.toBe(boom)
    expect([readFileSync(file.path, 'utf8'), file.closed, file.writableEnded]).toEqual(['ab', true, false])
  })

  test.each([true, false])('a failed write is the failure, also the last (end: %s)', async (end) => {
    await expect(real(writeTo(F, of(1), slow(1), { end }))).rejects.toBe(boom)
    await expect(
      real(
        writeTo(
          F,
          held('a').chain(() => of(1).concat(never)),
          slow(1),
          { end },
        ),
      ),
    ).rejects.toBe(boom)
    expect(log).toEqual(['open a', 'close a Cancelled'])
  })

  test('a file that cannot be opened, and a Writable that is closed or ended already, are failures', async () => {
    const nowhere = createWriteStream(join(folder, 'no', 'file'))
    await expect(real(writeTo(F, of('a'), nowhere))).rejects.toMatchObject({ code: 'ENOENT' })
    await expect(real(writeTo(F, of(1), slow().destroy()))).rejects.toThrow('Premature close')
    await expect(real(writeTo(F, of(1), slow().end()))).rejects.toThrow('ended by other code')
  })

  test('with end: false it flushes, and leaves the Writable as it found it', async () => {
    const writable = slow()
    await real(writeTo(F, of(1), writable, { end: false }))
    await expect(real(writeTo(F, of(2).concat(fail(boom)), writable, { end: false }))).rejects.toBe(boom)
    expect([log, writable.writable, writable.eventNames()]).toEqual([['wrote 1', 'wrote 2'], true, []])
  })

  test('a cancel closes the stream and destroys the Writable, though that is stuck', async () => {
    const [stuck, controller] = [gate(), new AbortController()]
    const writable = new Writable({ highWaterMark: 1, write: () => stuck.open() })
    const outcome = G.runOutcome(lower(writeTo(F, held('a'), writable)), { signal: controller.signal })
    await stuck.opened
    controller.abort()
    expect([await outcome, writable.closed, log]).toEqual([cancelled, true, ['open a', 'close a Cancelled']])
  })

  test('an HTTP reply is held back while its reader pauses, and is closed when that disconnects', async () => {
    const asked = gate<ServerResponse>()
    const request = get(await serve((_, response) => asked.open(response)), { agent: false })
    const response = await asked.opened
    let produced = 0
    const chunk = Buffer.alloc(256 * 1024)
    const body = Stream.range(F, 0, Infinity).map(() => (produced++, chunk))
    const ended = real(F.attempt(writeTo(F, body.guarantee(note('closed')), response)))
    const [reply] = (await once(request, 'response')) as [IncomingMessage]
    // It stops once the buffers of both sockets are full.
    for (let still = 0, seen = 0; still < 20; seen = produced) {
      await nextTurn()
      still = produced === seen ? still + 1 : 0
    }
    expect(response.writableLength).toBeLessThan(2 * chunk.length)
    expect(log).toEqual([])
    reply.destroy()
    expect(await ended).toMatchObject({ left: { code: 'ERR_STREAM_PREMATURE_CLOSE' } })
    expect(log).toEqual(['closed'])
  })

  test('a client can tell a reply that failed from one that is whole', async () => {
    const url = await serve((request, response) => {
      const body = request.url === '/whole' ? of('a', 'b') : of('a').concat(fail(boom))
      void real(F.attempt(writeTo(F, body, response)))
    })
    expect(await (await fetch(`${url}/whole`)).text()).toBe('ab')
    await expect(fetch(url).then((reply) => reply.text())).rejects.toThrow('terminated')
  })

  test('misuse names its cause', async () => {
    await expect(real(writeTo(F, ['a'] as never, slow()))).rejects.toThrow('writeTo: expected a Stream')
    await expect(real(writeTo(F, of(1), new WritableStream() as never))).rejects.toThrow('Writable.fromWeb')
    await expect(real(writeTo(F, of(1), slow(), { close: false } as never))).rejects.toThrow('{ end: false }')
    await expect(real(writeTo(F, of({}), createWriteStream(join(folder, 'objects'))))).rejects.toThrow('"chunk"')
  })
})
