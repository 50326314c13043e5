import fc from 'fast-check'
import { LineError, type LinesOptions, Stream } from 'polyfx/stream'
import { boom, kitOf, subjects } from './support'

// Cutting lines runs no effect, so one interpreter stands for all.
const { F, of, items, fail, make, log, note } = kitOf(subjects[0]![1])
const lines = (chunks: Array<string | Uint8Array>, options?: LinesOptions) =>
  items(Stream.lines(of(...chunks), options))
const bytewise = (bytes: Uint8Array) => [...bytes].map((byte) => Uint8Array.of(byte))

test('any text gives the same lines, however it is encoded and wherever it is cut', async () => {
  const texts = fc.array(fc.constantFrom('a', 'é', '😀', '\uFFFD', '\u2028', '\n', '\r', '\r\n'), { maxLength: 12 })
  const encodings: Array<(text: string) => string | Buffer> = [
    (text) => text,
    (text) => `\uFEFF${text}`,
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  ]
  const { runPromise } = make()
  const sizes = fc.array(fc.nat(5), { maxLength: 12 })
  const property = fc.asyncProperty(texts, fc.constantFrom(...encodings), sizes, async (parts, encode, sizes) => {
    const whole = encode(parts.join(''))
    let at = 0
    const chunks = [...sizes, Infinity].map((size) => whole.slice(at, (at += size)))
    const expected = parts.join('').split(/\r\n|\r|\n/)
    if (expected.at(-1) === '') expected.pop()
    expect(await runPromise(Stream.lines(Stream.from(F, chunks)).toArray())).toEqual(expected)
  })
  await fc.assert(property, { seed: 1, numRuns: 600 })
})

test('invalid bytes fail at their line, after the lines before them', async () => {
  const latin1 = Buffer.from('one\ntwo\r\ncaf\xe9\nfour\n', 'latin1')
  const expected = ['one', 'two', { error: { line: 3, reason: 'encoding', message: expect.stringContaining('UTF-8') } }]
  expect(await lines([latin1])).toMatchObject(expected)
  expect(await lines(bytewise(latin1))).toMatchObject(expected)
  expect(await lines([Buffer.from('one\né').subarray(0, -1)])).toMatchObject(['one', { error: { line: 2 } }])
  expect(await lines([Uint8Array.of(0xff)])).toMatchObject([{ error: { line: 1 } }])
})

test('a line may be exactly maxLength long, not counting its break', async () => {
  expect(await lines(['abc\r', '\nabc\nabcd\n'], { maxLength: 3 })).toMatchObject([
    'abc',
    'abc',
    { error: { name: 'LineError', line: 3, reason: 'length' } },
  ])
})

test('an endless line is refused as soon as it is past the limit', async () => {
  const endless = Stream.range(F, 1, Infinity)
    .tap(note)
    .map(() => 'x'.repeat(10))
  expect(await items(Stream.lines(endless, { maxLength: 25 }))).toEqual([{ error: expect.any(LineError) }])
  expect(log).toEqual([1, 2, 3])
})

test('a line that a failure cut short is not given', async () => {
  expect(await items(Stream.lines(of('whole\npart').concat(fail(boom))))).toEqual(['whole', { error: boom }])
})

test('a source may use one buffer again and again', async () => {
  const buffer = new Uint8Array(1)
  const reused = of(...Buffer.from('\uFEFFé\nb', 'utf16le')).map((byte) => buffer.fill(byte))
  expect(await items(Stream.lines(reused))).toEqual(['é', 'b'])
})
