import { parseArgs } from 'node:util'
import type { ConcurrentEffect } from 'polyfx'
import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { cli } from './cli'

// Ctrl-C cancels the command. The store still closes, and its lock is removed.
const start = <F>(F: ConcurrentEffect<F>): void =>
  runMain(
    F,
    F.map(cli(F, process.argv.slice(2)), (code) => (process.exitCode = code)),
  )

const { interpreter = 'io' } = parseArgs({ options: { interpreter: { type: 'string' } }, strict: false }).values

if (interpreter === 'io') start(IO)
else if (interpreter === 'promise') start(PromiseK)
else if (interpreter === 'rxjs') start(ObservableK)
else {
  console.error('--interpreter must be io, promise or rxjs')
  process.exitCode = 2
}
