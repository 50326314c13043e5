import * as t from 'io-ts'
import { DecodeError, decodeJsonLines, type DecodeJsonLinesOptions, LimitError } from 'polyfx/io-ts'
import { LineError, Stream } from 'polyfx/stream'
import { onEverySubject } from '../../stream/test/support'

const User = t.type({ name: t.string })

onEverySubject('decodeJsonLines', ({ F, of, items, log, note }) => {
  const users = (text: string | Buffer, options?: DecodeJsonLinesOptions) =>
    items(decodeJsonLines(User, of(text), options))
  const [zoe, al] = [{ name: 'Zoë 😀' }, { name: 'Al' }]
  const [first, second] = [JSON.stringify(zoe), JSON.stringify(al)]

  test.each([
    ['with a last newline', Buffer.from(`${first}\n${second}\n`)],
    ['with a mark, CRLF, blank lines and no last newline', Buffer.from(`\uFEFF${first}\r\n\r\n \t\r\n${second}`)],
    ['as UTF-16', Buffer.from(`\uFEFF${first}\r\n${second}\r\n`, 'utf16le')],
    ['from files joined, one of them empty', Buffer.from(`\uFEFF${first}\n\uFEFF\uFEFF${second}\n`)],
    ['from two files joined', Buffer.from(`\uFEFF${first}\n\uFEFF${second}\n`)],
  ])('reads a file saved %s, a byte at a time', async (_, bytes) => {
    expect(
      await items(
        decodeJsonLines(
          User,
          of(...bytes).map((byte) => Uint8Array.of(byte)),
        ),
      ),
    ).toEqual([zoe, al])
  })

  test('a bad line has its number, counting blank ones, and comes after the good ones', async () => {
    const [good, syntax] = await users(`${first}\n\n{"name": 'Al'}\n${second}`)
    expect([good, syntax]).toMatchObject([
      zoe,
      { error: { line: 3, reason: 'content', cause: expect.any(DecodeError) } },
    ])
    expect(String(Object(syntax).error)).toContain(
      'LineError: Line 3: the input is not valid JSON: expected a value at column 10',
    )
    expect(await users('\n{"name":1}')).toMatchObject([{ error: { line: 2, cause: { issues: [{ path: '$.name' }] } } }])
    expect(await users('[[1]]', { maxDepth: 1 })).toMatchObject([{ error: { line: 1, cause: expect.any(LimitError) } }])
  })

  test('a line past maxLength is refused before the rest of it is read', async () => {
    const endless = of(`${first}\n{"name":"`).concat(
      Stream.range(F, 1, Infinity)
        .tap(note)
        .map(() => 'x'.repeat(40)),
    )
    const result = await items(decodeJsonLines(User, endless, { maxLength: 100 }))
    expect(result).toMatchObject([zoe, { error: { line: 2, reason: 'length' } }])
    expect([Object(result[1]).error instanceof LineError, log]).toEqual([true, [1, 2, 3]])
  })

  test('a __proto__ key is left out', async () => {
    const [user] = await users('{"name":"Al","__proto__":{"admin":true}}')
    expect(Object.getOwnPropertyNames(user)).toEqual(['name'])
  })

  test('misuse names its cause', () => {
    expect(() => decodeJsonLines(F as never, of(''))).toThrow('expected an io-ts codec')
    expect(() => decodeJsonLines(User, 'text' as never)).toThrow('Use Stream.from')
    expect(() => decodeJsonLines(User, of(''), { maxBytes: 9 } as never)).toThrow('there is no option maxBytes')
  })
})
