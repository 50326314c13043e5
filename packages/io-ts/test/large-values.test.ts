import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { decode, DecodeError } from 'polyfx/io-ts'

/** Enough values that the mismatches are put on a budget. */
const numbers = Array.from({ length: 6000 }, (_, index) => index)
const decoded = (codec: t.Mixed, value: unknown) => IO.runPromise(decode(IO, codec, value))

const Numbers = t.array(t.number)
const Strings = t.array(t.string)
const Text = new t.Type('Text', t.string.is, (u) => t.success(String(u)), t.identity)
const Tree: t.Mixed = t.recursion('Tree', () => t.union([t.number, t.array(Tree)]))

/** A codec that shows the parts of `codec`, but validates in its own way, as those of io-ts-types do. */
const withValidate = (codec: t.Mixed & { type: t.Mixed }, validate: t.Validate<unknown, unknown>) =>
  new t.ArrayType(codec.name, codec.is, validate, t.identity, codec.type)

const OrEmpty = withValidate(Strings, (u, c) => (Strings.validate(u, c)._tag === 'Left' ? t.success([]) : t.success(u)))
const Short = withValidate(Numbers, (u, c) => (Numbers.is(u) && u.length < 10 ? t.success(u) : t.failure(u, c)))
const Long = t.refinement(Numbers, ({ length }) => length === numbers.length)

test.each<[string, t.Mixed, unknown]>([
  ['a later member of a union', t.union([Strings, Numbers]), numbers],
  ['a refinement of the whole', t.union([Strings, Long]), numbers],
  ['a fallback', t.type({ a: OrEmpty }), { a: numbers }],
  ['a pipe', t.array(Text).pipe(t.readonlyArray(t.string) as t.Mixed), numbers],
  ['a recursion', Tree, [numbers, [numbers]]],
  ['an intersection', t.intersection([t.strict({ a: t.array(Text) }), t.partial({ b: Text })]), { a: numbers, b: 1 }],
  ['a record of tuples', t.readonly(t.record(t.string, t.tuple([t.array(Text)]))), { a: [numbers, 'extra'] }],
])('%s gives what the codec itself gives', async (_, codec, value) =>
  expect(t.success(await decoded(codec, value))).toEqual(codec.decode(value)),
)

test('an array with a rule of its own still refuses', () =>
  expect(decoded(t.type({ a: Short }), { a: numbers })).rejects.toThrow(DecodeError))

test("a codec's own decode is what runs", async () => {
  const codec = Object.assign(t.array(t.string), { decode: () => t.success('mine') })
  expect(await decoded(codec, numbers)).toBe('mine')
})

test('a codec sees each value once, in order', async () => {
  const seen: number[] = []
  await decoded(t.array(t.refinement(t.number, (n) => seen.push(n) > 0)), numbers)
  expect(seen).toEqual(numbers)
})

test('a value that needs no change is handed back itself', async () =>
  expect(await decoded(Numbers, numbers)).toBe(numbers))
