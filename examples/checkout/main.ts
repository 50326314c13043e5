// `npm run example:checkout` runs this. The program is in checkout.ts, and its test in check.ts.
import { makeIO } from 'polyfx/io'
import { makePromiseK } from 'polyfx/promise'
import { makeObservableK } from 'polyfx/rxjs'
import { command, interpreterHelp, onlyInterpreter } from '../command/command'
import { demo } from './demo'

const help = `Usage: npm run example:checkout -- [options]

Has verify find the double charge in a checkout that retries, and pass it once it has an idempotency key.

${interpreterHelp}`

const demos = {
  io: () => demo(makeIO, console.log),
  promise: () => demo(makePromiseK, console.log),
  observable: () => demo(makeObservableK, console.log),
}

command(help, onlyInterpreter, (name) => void demos[name]())
