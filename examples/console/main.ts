import type { ConcurrentEffect } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { app } from './app'
import { streamTerminal } from './terminal'

async function playOn<F>(F: ConcurrentEffect<F>): Promise<void> {
  const terminal = streamTerminal(process.stdin, process.stdout)
  try {
    await app(F, terminal, process.stdin.isTTY ? 60_000 : 2000).game.play()
  } finally {
    terminal.close()
  }
}

const choice = process.argv.slice(2).join(' ') || 'io'

if (choice === 'io') void playOn(IO)
else if (choice === 'promise') void playOn(PromiseK)
else if (choice === 'rxjs') void playOn(ObservableK)
else {
  console.error('Usage: console [io|promise|rxjs]')
  process.exitCode = 2
}
