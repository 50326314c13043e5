// `npm run example:notes` runs this. What it does to a note is in modules/editor.ts.
import { runMain } from 'polyfx/node'
import { command } from '../command/command'
import { interpreterOf } from '../command/interpreters'
import { help, parseArguments } from './arguments'
import { cli } from './cli'

// Ctrl-C cancels the command. A save that has begun still ends, and its lock is removed.
command(help, parseArguments, (options) => {
  const F = interpreterOf(options.interpreter)
  runMain(
    F,
    F.map(cli(F, options), (code) => (process.exitCode = code)),
  )
})
