import { parseArgs } from 'node:util'
import type { Async, Kind } from 'polyfx'
import { wire } from 'polyfx/std'
import { type App, liveModules } from './app'
import { demo, list, retag } from './commands'
import { printable } from './modules/logger'

const usage = `Usage: notes [--file notes.json] [--interpreter io|promise|rxjs] [--verbose] [command]

  list
  retag <author> <note> [--add tag]... [--remove tag]...

With no --file it works on a temporary sample, and with no command it shows a few retags of that.`

const options = {
  file: { type: 'string' },
  interpreter: { type: 'string' },
  add: { type: 'string', multiple: true },
  remove: { type: 'string', multiple: true },
  verbose: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const

/** Runs a command line, and gives the exit code: 1 for a refusal or a failure, 2 for bad arguments. */
export function cli<F>(F: Async<F>, args: string[]): Kind<F, number> {
  const complain = (message: string, code: number) =>
    F.later(() => {
      console.error(message.split('\n').map(printable).join('\n'))
      return code
    })

  const start = (): Kind<F, number> => {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
    const [command, authorId, noteId, ...extra] = positionals
    const { add, remove } = values
    const run = (program: (app: App<F>) => Kind<F, number>) =>
      F.handleErrorWith(wire.resource(F, liveModules(F, values)).use(program), (error) =>
        complain(error instanceof Error ? error.message : String(error), 1),
      )

    if (values.help) return F.later(() => (console.log(usage), 0))
    if (command === 'retag') {
      if (!authorId || !noteId || extra.length > 0) throw new Error('retag takes an author and a note')
      if (!add && !remove) throw new Error('retag needs --add or --remove')
      return run((app) => F.map(retag(app, { authorId, noteId, add, remove }), (done) => (done ? 0 : 1)))
    }
    if (command !== undefined && positionals.join(' ') !== 'list')
      throw new Error(`Unknown command: ${positionals.join(' ')}`)
    if (add || remove) throw new Error('--add and --remove belong to retag')
    const isDemo = command === undefined && values.file === undefined
    return run((app) => F.as(isDemo ? demo(app) : list(app), 0))
  }

  return F.handleErrorWith(F.defer(start), (error) => complain(`${Object(error).message}\n\n${usage}`, 2))
}
