import { promiseFacade } from 'polyfx/facade'
import { IO } from 'polyfx/io'

const program = IO.fx(function* ($) {
  const doubled = yield* $(IO.parTraverse([1, 2, 3], (n) => IO.timeout(IO.of(n * 2), 1000), { concurrency: 2 }))
  return doubled.reduce((a, b) => a + b)
})

promiseFacade(IO)
  .one([], () => program)
  .then(console.log)
