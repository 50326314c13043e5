import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { decode, DecodeError } from 'polyfx/io-ts'

/** Enough values that the mismatches are put on a budget, which wraps the parts of the codec. */
const many = Array<string>(6000).fill('secret')
const Numbers = t.array(t.number)

/** Decodes a large wrong value, and calls `meanwhile` in the middle of it. */
function during(meanwhile: () => unknown, Items: t.Mixed = Numbers) {
  const Hook = new t.Type('Hook', t.unknown.is, (u) => (meanwhile(), t.success(u)), t.identity)
  return IO.runPromise(decode(IO, t.type({ hook: Hook, items: Items }), { hook: 1, items: many }))
}

test.each([
  ['a throw', () => JSON.parse('{'), SyntaxError],
  ['a decode within the decode', () => IO.unsafeRunAsync(decode(IO, Numbers, many), () => undefined), DecodeError],
])('a codec is as it was after %s', async (_, meanwhile, error) => {
  const before = [Numbers.validate, t.number.validate]
  await expect(during(meanwhile)).rejects.toThrow(error)
  expect([Numbers.validate, t.number.validate]).toEqual(before)
})

test('a codec that is made meanwhile keeps nothing of that input', async () => {
  let Lazy!: t.Mixed
  await expect(during(() => (Lazy = t.readonly(t.number)))).rejects.toThrow(DecodeError)
  expect(Lazy.decode('mine')).toMatchObject({ left: [{ value: 'mine' }] })
})

test('a codec may be frozen, beforehand or meanwhile', async () => {
  const { validate } = t.number
  const Late = t.array(t.number)
  await expect(during(() => 0, Object.freeze(t.array(t.number)))).rejects.toThrow(DecodeError)
  await expect(during(() => Object.freeze(Late), Late)).rejects.toThrow(DecodeError)
  expect(t.number.validate).toBe(validate)
  expect(Late.decode(['mine'])).toMatchObject({ left: [{ value: 'mine' }] })
})
