import { getEventListeners, once } from 'node:events'
import type { RequestListener } from 'node:http'
import { type AddressInfo, createServer } from 'node:net'
import { text } from 'node:stream/consumers'
import { inspect } from 'node:util'
import { gzipSync } from 'node:zlib'
import * as t from 'io-ts'
import {
  EmptyBodyError,
  fetchJson,
  type FetchJsonOptions,
  fetchJsonResponse,
  NetworkError,
  StatusError,
} from 'polyfx/io-ts'
import { gate, noTimers } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { closeServers, failureOf, serve, serveReply } from './support'

const Repo = t.type({ stars: t.number })

const endless =
  (status: number): RequestListener =>
  (_, response) => {
    const pour = () => {
      while (response.write('1'.repeat(65_536)));
    }
    response.writeHead(status).on('drain', pour)
    pour()
  }

/** The platform's `fetch`, and a promise that the headers of its reply have come. */
function watchedFetch() {
  const { open, opened } = gate()
  return { headersCame: opened, fetch: (url: string, init: RequestInit) => fetch(url, init).finally(open) }
}

// This is what checks, after every test, that no socket is left open.
afterEach(closeServers)

onEachInterpreter('fetchJson', (make) => {
  const F = make(noTimers)
  const failure = <E = Error>(url: string, init?: FetchJsonOptions) => failureOf<E>(F, fetchJson(F, Repo, url, init))

  test('sends the request on each run, and decodes the reply', async () => {
    const seen: unknown[] = []
    const url = await serve(async (request, response) => {
      seen.push([request.method, request.headers.accept, request.headers['x-one'], await text(request)])
      response.end(`{"stars":${seen.length}}`)
    })
    const call = fetchJson(F, Repo, new URL(url), { method: 'POST', headers: { 'X-One': '1' }, body: 'hi' })
    expect(await F.runPromise(F.tupled(call, call))).toEqual([{ stars: 1 }, { stars: 2 }])
    expect(seen).toEqual(new Array(2).fill(['POST', 'application/json', '1', 'hi']))
  })

  test('fetchJsonResponse gives the status, headers and final URL too', async () => {
    const target = await serveReply(201, '{"stars":1}', { link: '</?page=2>; rel="next"' })
    const reply = await F.runPromise(fetchJsonResponse(F, Repo, await serveReply(302, '', { location: target })))
    expect(reply).toMatchObject({ status: 201, url: `${target}/`, body: { stars: 1 } })
    expect(reply.headers.get('link')).toBe('</?page=2>; rel="next"')
  })

  test.each(['latin1', 'utf8'] as const)('reads %s that is declared as Latin-1', async (encoding) => {
    const url = await serveReply(200, Buffer.from('"é"', encoding), { 'content-type': 'text/x; charset=ISO-8859-1' })
    expect(await F.runPromise(fetchJson(F, t.string, url))).toBe('é')
  })

  test('429 is a StatusError with the headers and the body', async () => {
    const url = await serveReply(429, '{\n  "message": "slow down"}', { 'retry-after': '7' })
    const error = await failure<StatusError>(url)
    expect(error).toBeInstanceOf(StatusError)
    expect(error.message).toBe(`GET ${url}/: 429 Too Many Requests: { "message": "slow down"}`)
    expect([error.status, error.headers.get('retry-after'), error.body]).toEqual([
      429,
      '7',
      '{\n  "message": "slow down"}',
    ])
  })

  test('a bad status with an endless body keeps only its start', async () => {
    const error = await failure<StatusError>(await serve(endless(500)))
    expect([error.status, error.body.length, error.message.length < 300]).toEqual([500, 8192, true])
  })

  test('a bad status is not held back by a body that stalls', async () => {
    const url = await serve((_, response) => response.writeHead(503).write('down'))
    const hasty = make({
      setTimer: (_, task) => {
        const id = setImmediate(task)
        return () => clearImmediate(id)
      },
    })
    expect(await failureOf(hasty, fetchJson(hasty, Repo, url))).toMatchObject({ name: 'StatusError', status: 503 })
  })

  test.each([204, 200])('an empty %d is an EmptyBodyError, unless the codec allows undefined', async (status) => {
    const url = await serveReply(status, '', { etag: 'e' })
    const error = await failure<EmptyBodyError>(url)
    expect(error).toBeInstanceOf(EmptyBodyError)
    expect([error.status, error.headers.get('etag')]).toEqual([status, 'e'])
    expect(await failureOf(F, fetchJson(F, t.unknown, url))).toBeInstanceOf(EmptyBodyError)
    expect(await F.runPromise(fetchJson(F, t.union([Repo, t.undefined]), url))).toBeUndefined()
  })

  test.each([
    ['<html>Sign in</html>', 'syntax', 'the input is not valid JSON: it looks like HTML or XML'],
    ['{"stars":"x"}', 'mismatch', 'the value does not fit the codec\n  $.stars: expected number, but got "x"'],
  ])('%s is a DecodeError that names the request', async (body, reason, why) => {
    const url = await serveReply(200, body)
    expect(await failure(url)).toMatchObject({ name: 'DecodeError', reason, message: `GET ${url}/: ${why}` })
  })

  test('a reset connection is a NetworkError', async () => {
    const error = await failure(await serve((request) => request.socket.resetAndDestroy()))
    expect(error).toBeInstanceOf(NetworkError)
    expect(error).toMatchObject({ code: 'ECONNRESET', message: expect.stringContaining('the request failed') })
  })

  test('a reset in the middle of the body is a NetworkError, though what came is valid JSON', async () => {
    const { fetch, headersCame } = watchedFetch()
    const url = await serve((request, response) => {
      response.writeHead(200, { 'content-length': 99 }).write('{"stars":1}')
      void headersCame.then(() => request.socket.resetAndDestroy())
    })
    const message = expect.stringContaining('the reply broke off')
    expect(await failure(url, { fetch })).toMatchObject({ name: 'NetworkError', message })
  })

  test.each<[string, RequestListener]>([
    ['an endless body', endless(200)],
    ['a declared length', (_, response) => response.writeHead(200, { 'content-length': 1e9 }).write('[')],
    [
      'a small body that unpacks to a large one',
      (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(' '.repeat(1e6))),
    ],
  ])('%s past maxBytes is a LimitError', async (_, handler) => {
    const error = await failure(await serve(handler), { maxBytes: 100_000 })
    expect(error).toMatchObject({ name: 'LimitError', limit: 'maxBytes', max: 100_000 })
  })

  test('the default limit ends an endless body', async () => {
    expect(await failure(await serve(endless(200)))).toMatchObject({ limit: 'maxBytes', max: 2 ** 25 })
  })

  test('a cancel aborts a request that has no reply yet', async () => {
    const controller = new AbortController()
    const url = await serve(() => controller.abort())
    expect(await F.runOutcome(fetchJson(F, Repo, url), { signal: controller.signal })).toEqual({ _tag: 'Cancelled' })
  })

  test.each([200, 500])('a cancel aborts the stalled body of a %d', async (status) => {
    const { fetch, headersCame } = watchedFetch()
    const url = await serve((_, response) => response.writeHead(status).write('{"stars":'))
    const reading = F.effect(() => headersCame.then(() => new Promise(setImmediate)))
    expect(await F.runPromise(F.race(fetchJson(F, Repo, url, { fetch }), F.as(reading, 'won')))).toBe('won')
  })

  test('a cancel ends the body of a stand-in fetch that ignores its signal', async () => {
    const [pulled, cancelled] = [gate(), gate()]
    const body = new ReadableStream({ pull: () => pulled.open(), cancel: cancelled.open }, { highWaterMark: 0 })
    const call = fetchJson(F, Repo, 'http://127.0.0.1/', { fetch: async () => new Response(body) })
    await F.runPromise(
      F.race(
        call,
        F.effect(() => pulled.opened),
      ),
    )
    await expect(cancelled.opened).resolves.toBeUndefined()
  })

  test("the caller's signal fails the call with its reason, and keeps no listener", async () => {
    const controller = new AbortController()
    const { signal } = controller
    await F.runPromise(fetchJson(F, Repo, await serveReply(200, '{"stars":1}'), { signal }))
    expect(getEventListeners(signal, 'abort')).toEqual([])
    const handler = jest.fn(() => controller.abort('enough'))
    const url = await serve(handler)
    expect([await failure(url, { signal }), await failure(url, { signal })]).toEqual(['enough', 'enough'])
    expect(handler).toHaveBeenCalledTimes(1)
  })

  describe('credentials', () => {
    const query = '/p?key=SECRET%2Fquery&SECRETbare#SECRETfragment'
    const headers = {
      authorization: `Basic ${btoa('me:SECRETbasic')}`,
      cookie: 'a=SECRETa; b=SECRETb',
      'x-k': 'SECRETk',
    }
    const echo = ['SECRET/query', 'SECRET%2Fquery', 'SECRETbare', 'SECRETbasic', 'SECRETb', 'SECRETk', 'SECRETset']
    const replyHeaders = { 'set-cookie': 'id=SECRETset; Path=/', link: '</?key=SECRETlink>' }

    function expectNoSecret(error: Error, name: string) {
      const printed = [inspect(error, { depth: null, showHidden: true }), JSON.stringify(error), error.stack].join('\n')
      expect(error.name).toBe(name)
      expect(printed).not.toContain('SECR')
      expect(printed).not.toContain(btoa('me:SECRETbasic'))
    }

    test.each([
      ['StatusError', 401, `${echo.join(' ')} ${headers.authorization} {"token": "SECRETnew"} cut off: SECRE`],
      ['EmptyBodyError', 200, ''],
      ['DecodeError', 200, 'SECRETk'],
      ['DecodeError', 200, JSON.stringify(Object.fromEntries(echo.map((secret) => [secret, secret])))],
      ['LimitError', 200, '['.repeat(300)],
    ])('are not in a %s (%#), even if the server sends them back', async (name, status, body) => {
      const url = await serveReply(status, body, replyHeaders)
      const error = await failureOf(F, fetchJson(F, t.record(t.string, t.number), url + query, { headers }))
      expectNoSecret(error, name)
      expect(error.message).toContain(`GET ${url}/p?key=***&***: `)
    })

    test('do not hide a field of the codec that has the name of a query value', async () => {
      const error = await failure(`${await serveReply(200, '{}')}?sort=stars`)
      expect(error.message).toContain('$.stars: expected number')
    })

    test('are not in the cause of a NetworkError', async () => {
      const server = createServer((socket) => socket.once('data', () => socket.end('HTTP/1.1 x\r\nid: SECRETraw\r\n')))
      await once(server.listen(0, '127.0.0.1'), 'listening')
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${query}`
      expectNoSecret(await failure(url, { headers }), 'NetworkError')
      await once(server.close(), 'close')

      const cause = Object.assign(new Error(`no route to ${url} with SECRETk`), { code: 'E', headers })
      const error = await failure(url, { headers, fetch: () => Promise.reject(new Error('failed', { cause })) })
      expectNoSecret(error, 'NetworkError')
      expect(error).toMatchObject({ code: 'E', cause: { message: 'failed', cause: { code: 'E' } } })
    })

    test.each<[string, FetchJsonOptions, string]>([
      ['http://me:SECRET@127.0.0.1/', {}, 'fetch takes no user or password in a URL'],
      ['/relative?key=SECRET', {}, 'the URL is not valid'],
      ['localhost:80/?key=SECRET', {}, 'the URL is not valid'],
      [{ key: 'SECRET' } as never, {}, 'expected a URL or a string'],
      ['http://127.0.0.1/', { headers: { authorization: 'SECRET\nx' } }, 'a header is not valid'],
      ['http://127.0.0.1/', { body: 'SECRET' }, 'cannot have body'],
      ['http://127.0.0.1/', { method: 'POST', body: { key: 'SECRET' } as never }, 'Send JSON.stringify(body)'],
      ['http://127.0.0.1/', { signal: 'SECRET' as never }, 'the signal option must be an AbortSignal'],
    ])('are not in the TypeError for misuse (%#), and nothing is sent', async (url, init, message) => {
      const fetch = jest.fn()
      const error = await failure(url, { ...init, fetch })
      expectNoSecret(error, 'TypeError')
      expect(error.message).toMatch(/^fetchJson: /)
      expect(error.message).toContain(message)
      expect(fetch).not.toHaveBeenCalled()
    })
  })
})
