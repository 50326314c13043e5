import { anyInterpreter, type Async } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'

const greet = <F>(F: Async<F>) => F.as(F.cede, 'hello')

test.each([true, false])('anyInterpreter gives the chosen one a type that generic code accepts: %s', async (flag) => {
  const F = anyInterpreter(flag ? PromiseK : IO)
  expect(F).toBe(flag ? PromiseK : IO)
  expect(await F.runPromise(greet(F))).toBe('hello')
})

test("another interpreter's effect does not compile, and fails if it is run", async () => {
  // @ts-expect-error The chosen interpreter may not be IO.
  await expect(anyInterpreter(PromiseK).runPromise(IO.unit)).rejects.toThrow(/another interpreter's effect/)
})

test('a lookup that found nothing, or what is no interpreter, is refused', () => {
  // @ts-expect-error It may be undefined.
  expect(() => anyInterpreter(new Map([['io', IO]]).get('typo'))).toThrow(/^anyInterpreter: .* got nothing/)
  // @ts-expect-error It lacks the members.
  expect(() => anyInterpreter({ URI: 'F' })).toThrow(/^anyInterpreter: expected an interpreter/)
})
