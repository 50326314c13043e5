// The command line that the examples share: `--help`, `--interpreter`, and how a mistake is told.
import { parseArgs } from 'node:util'
import { messageOf } from '../github/errors'
import { printable } from '../github/printable'
import { type InterpreterName, interpreters } from './interpreters'
import { namesIn, oneOf } from './values'

/** To spread into the options of `parseArgs`. `interpreterNamed` reads its value. */
export const interpreterFlag = { interpreter: { type: 'string' } } as const

export const interpreterHelp = `  --interpreter NAME  ${namesIn(interpreters).join(', ')} (default io)`

/** `rxjs` is another name for `observable`. */
export const interpreterNamed = (text = 'io'): InterpreterName =>
  oneOf('--interpreter', text === 'rxjs' ? 'observable' : text, interpreters)

/** The `parse` of an example whose only choice is its interpreter. The name may also stand without the flag. */
export function onlyInterpreter(args: string[]): InterpreterName {
  const { values, positionals } = parseArgs({ args, options: interpreterFlag, allowPositionals: true })
  const names = values.interpreter === undefined ? positionals : [values.interpreter, ...positionals]
  if (names.length > 1) throw new Error(`Name one interpreter, and nothing else: got ${names.join(', ')}`)
  return interpreterNamed(names[0])
}

/**
 * Starts an example with the options that `parse` makes of its arguments. `--help` or `-h` prints `help` instead, and
 * exits with 0. An error from `parse` is a mistake in the arguments: it is told in a line, with exit code 2.
 */
export function command<O>(
  help: string,
  parse: (args: string[]) => O,
  start: (options: O) => void,
  args: string[] = process.argv.slice(2),
): void {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  if (flags.includes('--help') || flags.includes('-h')) return console.log(help)
  let options: O
  try {
    options = parse(args)
  } catch (error) {
    // `parseArgs` goes on to say how to pass values that start with a dash, which is seldom the mistake.
    const [mistake = ''] = messageOf(error).split(/\sTo specify/)
    console.error(`${printable(mistake.replaceAll('\n', ' '))}\nRun with --help to see the options.`)
    process.exitCode = 2
    return
  }
  start(options)
}
