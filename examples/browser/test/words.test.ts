import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { fetchJson } from 'polyfx/io-ts'
import { explain } from '../words'

const reply = (body: string | null, status: number) => async () => new Response(body, { status })
const refused = () => Promise.reject(Object.assign(new Error('connect'), { code: 'ECONNREFUSED' }))

test.each([
  ['The server knows no such organization or repository (status 404).', reply('{}', 404)],
  ['The server refused the request (status 422).', reply('{}', 422)],
  ['The server has a fault of its own (status 502).', reply('<html>', 502)],
  ['The server sent an empty reply.', reply(null, 204)],
  ['The reply is not JSON. Is this the address of an API?', reply('<html>', 200)],
  ["The reply is not shaped like GitHub's: expected string at $.name, but got 1.", reply('{"name":1}', 200)],
  ['The server could not be reached, or hung up (ECONNREFUSED).', refused],
  [
    'The server could not be reached, or hung up (Failed to fetch).',
    () => Promise.reject(new Error('Failed to fetch')),
  ],
])('a failed request is told in words: %s', async (words, fetch) => {
  const request = fetchJson(IO, t.type({ name: t.string }), 'https://api.example.test/', { fetch })
  expect(await IO.runPromise(IO.handleError(request, explain))).toBe(words)
})
