// `npm start` runs this. The program itself is in top-repos.ts.
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK, toObservable } from 'polyfx/rxjs'
import { lastValueFrom } from 'rxjs'
import { startServer } from '../github/server'
import { demo } from './demo'

async function main() {
  const server = await startServer({ latency: 40 })
  try {
    console.log(`One program, three interpreters, and a GitHub-shaped server at ${server.origin}`)

    console.log('\nIO')
    await IO.runPromise(demo(IO, server, console.log))

    console.log('\nPromiseK')
    await PromiseK.runPromise(demo(PromiseK, server, console.log))

    console.log('\nObservableK')
    await lastValueFrom(toObservable(ObservableK, demo(ObservableK, server, console.log)))

    console.log('\nRead the program in examples/stars/top-repos.ts, or try `npm run example:web`.')
  } finally {
    await server.close()
  }
}

void main()
