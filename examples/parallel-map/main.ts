// `npm run example:parallel-map` runs this. The two maps are in parallel-map.ts.
import { runMain } from 'polyfx/node'
import { command, interpreterHelp, onlyInterpreter } from '../command/command'
import { interpreterOf } from '../command/interpreters'
import { demo } from './demo'

const help = `Usage: npm run example:parallel-map -- [options]

Builds a parallel map from fibers, with and without bracket, and shows what a cancel does to each.

Options
${interpreterHelp}`

command(help, onlyInterpreter, (name) => {
  const F = interpreterOf(name)
  const print = (line: string) => F.later(() => console.log(line))
  runMain(F, demo(F, print))
})
