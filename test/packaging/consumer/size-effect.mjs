import * as Effect from 'effect/Effect'

const program = Effect.gen(function* () {
  const doubled = yield* Effect.forEach([1, 2, 3], (n) => Effect.timeout(Effect.succeed(n * 2), 1000), {
    concurrency: 2,
  })
  return doubled.reduce((a, b) => a + b)
})

Effect.runPromise(program).then(console.log)
