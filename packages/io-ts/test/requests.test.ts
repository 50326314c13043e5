import { getEventListeners } from 'node:events'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import * as t from 'io-ts'
import { fetchJson, type FetchJsonOptions } from 'polyfx/io-ts'
import { retry, Schedule } from 'polyfx/std'
import { gate } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { closeServers, failureOf, serve, serveReply } from './support'

/** For calls whose `fetch` is a stand-in, and so go nowhere. */
const nowhere = 'http://127.0.0.1/'

async function* rows() {
  yield Buffer.from('row1')
  yield Buffer.from('row2')
}

const upload = (body: unknown) => ({ method: 'PUT', body, duplex: 'half' }) as FetchJsonOptions

/** A `Response` that is not the platform's. */
const replying = (members: object): FetchJsonOptions => ({
  fetch: async () =>
    ({ ok: true, status: 200, statusText: '', url: '', headers: new Headers(), ...members }) as Response,
})

afterEach(closeServers)

onEachInterpreter('fetchJson', (make) => {
  const F = make()

  describe('with a streamed body', () => {
    const retried = async (init: () => FetchJsonOptions) => {
      const received: string[] = []
      const url = await serve(async (request, response) => {
        response.writeHead(received.push(await text(request)) === 1 ? 503 : 200).end('true')
      })
      const call = F.defer(() => fetchJson(F, t.boolean, url, init()))
      return { outcome: await F.runOutcome(retry(F, call, Schedule.once)), received }
    }

    test.each<[string, () => unknown]>([
      ['a generator', rows],
      ['a Node stream', () => Readable.from(rows())],
      ['a web stream', () => Readable.toWeb(Readable.from(rows()))],
      ['an iterable of one iterator', (once = rows()) => ({ [Symbol.asyncIterator]: () => once })],
    ])('does not send %s a second time', async (_, makeBody) => {
      const init = upload(makeBody())
      expect(await retried(() => init)).toMatchObject({
        outcome: { error: { name: 'TypeError', message: expect.stringContaining('can be read only once') } },
        received: ['row1row2'],
      })
    })

    const reusable = { [Symbol.asyncIterator]: rows }
    test.each([
      ['a new generator', () => upload(rows())],
      ['an iterable that starts anew', () => upload(reusable)],
    ])('sends %s whole on each attempt', async (_, init) => {
      expect(await retried(init)).toMatchObject({ outcome: { value: true }, received: ['row1row2', 'row1row2'] })
    })
  })

  const post = (headers: Record<string, string>) => ({ method: 'POST', body: '1', headers })
  const locked = () => {
    const stream = new ReadableStream()
    stream.getReader()
    return stream
  }
  test.each<[string, () => FetchJsonOptions, RegExp]>([
    ['a stream without duplex', () => ({ method: 'POST', body: rows() as never }), /duplex/],
    ['a locked stream', () => upload(locked()), /locked/],
    ['a GET with an empty body', () => ({ body: '' }), /cannot have body/],
    ['a Map as the body', () => upload(new Map()), /JSON.stringify/],
    ['a Promise as the body', () => upload(Promise.resolve('')), /the body is a Promise/],
    ['transfer-encoding', () => post({ 'transfer-encoding': 'chunked' }), /transfer-encoding/],
    ['expect', () => post({ expect: '100-continue' }), /expect/],
    ['a control character in a header', () => post({ 'x-a': 'a\x01b' }), /x-a/],
  ])('%s is a TypeError, and nothing is sent', async (_, init, message) => {
    const handler = jest.fn()
    const error = await failureOf(F, fetchJson(F, t.unknown, await serve(handler), init()))
    expect(error).toMatchObject({ name: 'TypeError', message: expect.stringMatching(message) })
    expect(handler).not.toHaveBeenCalled()
  })

  test('a misspelt scheme is a TypeError that shows no query value', async () => {
    const url = (await serveReply(200)).replace('http', 'htp')
    const { name, message } = await failureOf(F, fetchJson(F, t.unknown, `${url}/?key=SECRET`))
    expect(`${name} ${message}`).toBe(
      `TypeError fetchJson: fetch refused GET ${url}/?key=***: it cannot load this htp: URL`,
    )
  })

  test.each<[string, () => object]>([
    ['only arrayBuffer', () => ({ arrayBuffer: () => new Response('"é"').arrayBuffer() })],
    ['only text', () => ({ body: null, text: async () => '"é"' })],
    ['a Node stream', () => ({ body: Readable.from([Buffer.from('"é'), '"']) })],
  ])('reads a Response with %s, within maxBytes', async (_, members) => {
    expect(await F.runPromise(fetchJson(F, t.string, nowhere, replying(members())))).toBe('é')
    const tooLarge = fetchJson(F, t.string, nowhere, { ...replying(members()), maxBytes: 2 })
    expect(await failureOf(F, tooLarge)).toMatchObject({ name: 'LimitError' })
    const refused = fetchJson(F, t.string, nowhere, replying({ ...members(), ok: false, status: 500 }))
    expect(await failureOf(F, refused)).toMatchObject({ name: 'StatusError', body: '"é"' })
  })

  test('a cancel destroys a Node stream that stalls', async () => {
    const { open, opened } = gate()
    const body = new Readable({ read: () => open() })
    await F.runPromise(
      F.race(
        fetchJson(F, t.string, nowhere, replying({ body })),
        F.effect(() => opened),
      ),
    )
    expect(body.destroyed).toBe(true)
  })

  test.each([
    ['head', 200],
    ['GET', 204],
    ['POST', 205],
  ])('the reply to %s with %d has no body, whatever its headers say', async (method, status) => {
    const members = { status, headers: new Headers({ 'content-length': '999999999' }), body: new ReadableStream() }
    expect(await F.runPromise(fetchJson(F, t.void, nowhere, { ...replying(members), method }))).toBeUndefined()
  })

  test('calls that share a signal share one listener, and all hear of an abort', async () => {
    const controller = new AbortController()
    const { signal } = controller
    const call = fetchJson(F, t.string, nowhere, { signal, fetch: () => new Promise(() => undefined) })
    const outcomes = Array.from({ length: 50 }, () => failureOf(F, call))
    await new Promise(setImmediate)
    expect(getEventListeners(signal, 'abort')).toHaveLength(1)
    controller.abort('enough')
    expect(new Set(await Promise.all(outcomes))).toEqual(new Set(['enough']))
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })
})
