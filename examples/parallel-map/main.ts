import type { ConcurrentEffect } from 'polyfx'
import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { demo } from './demo'

const start = <F>(F: ConcurrentEffect<F>): void =>
  runMain(
    F,
    demo(F, (line) => F.later(() => console.log(line))),
  )

const choice = process.argv.slice(2).join(' ') || 'io'

if (choice === 'io') start(IO)
else if (choice === 'promise') start(PromiseK)
else if (choice === 'rxjs') start(ObservableK)
else {
  console.error('Usage: parallel-map [io|promise|rxjs]')
  process.exitCode = 2
}
