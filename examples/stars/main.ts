// `npm start` runs this. The program itself is in top-repos.ts.
import { anyInterpreter } from 'polyfx'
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

    console.log('\nRead the program in examples/stars/top-repos.ts, or try `npm run example:web`.')
  } finally {
    await server.close()
  }
}

void main()
