// `npm run example:parallel-map` runs this. The two maps are in parallel-map.ts.
import type { ConcurrentEffect } from 'polyfx'
import { runMain } from 'polyfx/node'
import { command, interpreterHelp, onlyInterpreter } from '../command/command'
import { withInterpreter } from '../command/interpreters'
import { demo } from './demo'

const help = `Usage: npm run example:parallel-map -- [options]

Builds a parallel map from fibers, with and without bracket, and shows what a cancel does to each.

Options
${interpreterHelp}`

const start = <F>(F: ConcurrentEffect<F>): void =>
  runMain(
    F,
    demo(F, (line) => F.later(() => console.log(line))),
  )

command(help, onlyInterpreter, (name) => withInterpreter(name, start))
