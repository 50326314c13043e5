// `npm run example:console` runs this. The game itself is in game.ts.
import type { ConcurrentEffect } from 'polyfx'
import { command, interpreterHelp, onlyInterpreter } from '../command/command'
import { interpreterOf } from '../command/interpreters'
import { app } from './app'
import { streamTerminal } from './terminal'

const help = `Usage: npm run example:console -- [options]

A guessing game of plain async functions, whose effects are chosen when it is wired.

Options
${interpreterHelp}`

async function playOn<F>(F: ConcurrentEffect<F>): Promise<void> {
  const terminal = streamTerminal(process.stdin, process.stdout)
  try {
    await app(F, terminal, process.stdin.isTTY ? 60_000 : 2000).game.play()
  } finally {
    terminal.close()
  }
}

command(help, onlyInterpreter, (name) => void playOn(interpreterOf(name)))
