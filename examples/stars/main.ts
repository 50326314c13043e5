// `npm start` runs this. The program itself is in top-repos.ts.
import * as Effect from 'effect/Effect'
import { anyInterpreter } from 'polyfx'
import { toEffect } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { startServer } from '../github/server'
import { demo } from './demo'

async function main() {
  const server = await startServer({ latency: 40 })
  try {
    console.log(`One program, three interpreters, and a GitHub-shaped server at ${server.origin}`)

    for (const [name, interpreter] of Object.entries({ IO, PromiseK, ObservableK })) {
      const F = anyInterpreter(interpreter)
      console.log(`\n${name}`)
      await F.runPromise(demo(F, server, console.log))
    }

    console.log('\nAs an Effect, on its clock and scheduler')
    await Effect.runPromise(toEffect(IO, demo(IO, server, console.log)))

    console.log('\nRead the program in examples/stars/top-repos.ts, or try `npm run example:web`.')
  } finally {
    await server.close()
  }
}

void main()
