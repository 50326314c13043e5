import { inspect } from 'node:util'
import { IO, type URI } from 'polyfx/io'
import { type Raise, withRaise } from 'polyfx/std'

/** The failure that a handler inside the `withRaise` sees, and that of the same raise once it has ended. */
async function failuresOf(error: unknown): Promise<[Error, Error]> {
  const caught = (raise: Raise<URI, unknown>) => IO.handleError(raise(error), (failure) => [failure, raise] as const)
  const result = await IO.runPromise(withRaise(IO, caught))
  const [inside, raise] = (result as unknown as { right: [Error, Raise<URI, unknown>] }).right
  return [inside, await IO.runPromise(raise(error)).catch((escaped) => escaped)]
}

test.each([
  ['sold out', 'sold out'],
  [404, '404'],
  [{ _tag: 'SoldOut', item: 'tea' }, 'SoldOut'],
  [{ error: 'BadInput', message: 'no lines' }, 'BadInput: no lines'],
  [new RangeError('too many'), 'RangeError: too many'],
  [{ status: 402, token: 'secret' }, 'Object { status, token }'],
  [Object.assign(Object.create(null), { id: 1 }), 'Object { id }'],
])('a raise of %p names it when it is printed', async (error, name) => {
  const [inside, escaped] = await failuresOf(error)
  expect(String(inside)).toContain(`Raised: ${name}. This raise has not reached its withRaise`)
  expect(JSON.parse(JSON.stringify(inside))).toMatchObject({ name: 'Raised', message: inside.message })
  expect(escaped.message).toContain(`It raised ${name}.`)
  for (const log of [inspect(inside), JSON.stringify(inside)]) expect(log).toContain('has not reached its withRaise')
})
