import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { type DecodeError, decodeJson } from 'polyfx/io-ts'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { failureOf } from './support'

const value = { name: 'Zoë €5 😀', tags: ['[{"', '\\'] }
const text = JSON.stringify(value)
const utf16le = (source: string) => Buffer.from(source, 'utf16le')

onEachInterpreter('decodeJson', (make) => {
  const F = make()
  const refusal = (input: string | Uint8Array) => failureOf<DecodeError>(F, decodeJson(F, t.unknown, input))

  test.each<[string, string | ArrayBuffer | ArrayBufferView]>([
    ['text', text],
    ['text with a byte-order mark', `\uFEFF${text}\r\n`],
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE with a mark', utf16le(`\uFEFF${text}`)],
    ['UTF-16BE with a mark', utf16le(`\uFEFF${text}`).swap16()],
    ['UTF-16LE without one', utf16le(text)],
    ['UTF-16BE without one', utf16le(text).swap16()],
    ['an ArrayBuffer', new TextEncoder().encode(text).buffer],
    ['a view of part of a buffer', new DataView(new TextEncoder().encode(`xx${text}`).buffer, 2)],
  ])('reads %s', async (_, input) => {
    expect(await F.runPromise(decodeJson(F, t.unknown, input, { maxDepth: 2 }))).toEqual(value)
  })

  test('reads a code page only when it is named, and a byte-order mark overrules that', async () => {
    const bytes = Uint8Array.of(0x0a, 0x22, 0x80, 0xe9, 0x22)
    const named = (input: Uint8Array) => F.runPromise(decodeJson(F, t.string, input, { encoding: 'windows-1252' }))
    expect(await named(bytes)).toBe('€é')
    expect(await named(Buffer.from('\uFEFF"€é"'))).toBe('€é')
    expect((await refusal(bytes)).message).toMatch(/not UTF-8 at line 2, column 2\. .*encoding: 'windows-1252'/)
  })

  test.each([
    ['not UTF-8', Buffer.from('"€').subarray(0, -1)],
    ['not UTF-16LE', utf16le(`\uFEFF${text}`).subarray(0, -1)],
    ['UTF-32', Uint8Array.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0)],
    ['gzip', gzipSync(text)],
  ])('names bytes that are %s', async (why, bytes) => {
    expect(await refusal(bytes)).toMatchObject({ reason: 'encoding', message: expect.stringContaining(why) })
  })

  test.each([
    [' \n', 'it is empty'],
    ['\n<!doctype html>', 'it looks like HTML or XML'],
    ['```json\n1\n```', 'it starts with a Markdown code fence'],
    ['{"a": [1, 2', "expected ',' or ']' at line 1, column 12, but found the end of the text"],
    ['[\r\n1,\r\n]', "expected a value at line 3, column 1, but found ']'. JSON allows no trailing comma."],
    ['// hi\n1', "expected a value at line 1, column 1, but found '/'. JSON has no comments."],
    ['{a: 1}', "expected a name in double quotes at line 1, column 2, but found 'a'"],
    ['{"a" 1}', "expected ':' at line 1, column 6, but found '1'"],
    ['[“a”]', "expected a value at line 1, column 2, but found '“' (U+201C). JSON takes only straight double quotes."],
    ['[NaN]', "expected a value at line 1, column 2, but found 'N'. JSON has no NaN, Infinity or undefined."],
    ['"C:\\Users"', "expected an escape such as \\n or \\\\ at line 1, column 4, but found '\\'"],
    ['"a\nb"', "expected a closing quote at line 1, column 3, but found '\\u000a'"],
    ['{}\n{}', "expected the end of the text at line 2, column 1, but found '{'"],
    ['access_token=hunter2', "expected a value at line 1, column 1, but found 'a'"],
  ])('says why %j is not JSON', async (input, why) => {
    const message = `decodeJson: the input is not valid JSON: ${why}`
    expect(await refusal(input)).toMatchObject({ name: 'DecodeError', reason: 'syntax', message, issues: [] })
  })

  test.each([['"€€"'], [Buffer.from('"€€"')]])('limits size in bytes (%#)', async (input) => {
    expect(await F.runPromise(decodeJson(F, t.string, input, { maxBytes: 8 }))).toBe('€€')
    expect(await failureOf(F, decodeJson(F, t.string, input, { maxBytes: 7 }))).toMatchObject({
      name: 'LimitError',
      limit: 'maxBytes',
      max: 7,
      message: 'decodeJson: the input is larger than 7 bytes. If that is expected, raise maxBytes.',
    })
  })

  test('the default size is 32 MiB', async () => {
    expect(await refusal(new Uint8Array(2 ** 25 + 1))).toMatchObject({ limit: 'maxBytes', max: 2 ** 25 })
  })
})

test('a stray character anywhere in JSON is placed exactly', () => {
  fc.assert(
    fc.property(fc.json(), fc.nat(), (json, n) => {
      const outsideTokens = [...json.matchAll(/"(?:[^"\\]|\\.)*"|[\w.+-]+|./g)].map((match) => match.index)
      const at = [...outsideTokens, json.length][n % (outsideTokens.length + 1)]!
      const broken = `${json.slice(0, at)}?${json.slice(at)}`
      expect(() => IO.unsafeRunSync(decodeJson(IO, t.unknown, broken))).toThrow(`column ${at + 1}, but found '?'`)
    }),
    { seed: 1, numRuns: 500 },
  )
})
