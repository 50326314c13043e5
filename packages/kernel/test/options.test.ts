import { limit, oneOf, openOptionsError, optional, optionsError, wholeNumber } from '@polyfx/kernel'

const rules = { size: wholeNumber(1), most: optional(limit(0)), mode: optional(oneOf('a', 'b', 'c')) }

test.each([
  [{ size: 1, most: Infinity, mode: 'c' }, 'undefined'],
  [{ size: 1, most: 2 ** 60 }, 'undefined'],
  [{ size: Infinity }, 'RangeError: make: size must be a whole number from 1 up, but is Infinity'],
  [{ size: 1, most: NaN }, 'RangeError: make: most must be a whole number from 0 up, but is NaN'],
  [{ size: '1' }, 'TypeError: make: size must be a whole number from 1 up, but is a string'],
  [{ size: 1, mode: 'd' }, "TypeError: make: mode must be 'a', 'b' or 'c', but is a string"],
  [null, 'TypeError: make: expected options like { size, most, mode }, but got null'],
])('%j gives %s', (options, error) => {
  expect(String(optionsError('make', options, rules))).toBe(error)
  expect(String(openOptionsError('make', options, rules))).toBe(error)
})

test('only the open check lets an unknown name pass', () => {
  const options = { size: 1, toString: 2 }
  expect(optionsError('make', options, rules)?.message).toBe('make: there is no option toString, only size, most, mode')
  expect(openOptionsError('make', options, rules)).toBeUndefined()
})
