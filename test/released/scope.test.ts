import { expectTypeOf } from 'expect-type'
import { pipe } from 'fp-ts/function'
import { IO, type URI } from 'polyfx/io'
import { type Resource, Scope } from 'polyfx/std'

test('Scope.make can be handed to map and to pipe', async () => {
  const scopes = [...[IO, IO].map(Scope.make), pipe(IO, Scope.make)]
  expectTypeOf(scopes).toEqualTypeOf<Resource<URI, Scope<URI>>[]>()
  const joined = IO.traverse(scopes, (scope) => scope.use(({ fork }) => IO.chain(fork(IO.of(1)), ({ join }) => join)))
  expect(await IO.runPromise(joined)).toEqual([1, 1, 1])
})
