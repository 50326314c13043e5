import type { Async, Kind } from 'polyfx'
import { wire } from 'polyfx/std'
import { type App, liveModules } from './app'
import type { Command, Options } from './arguments'
import { commands } from './commands'
import { printable } from './modules/logger'
import { createNotebook } from './store/disk'

function obey<F>(app: App<F>, command: Command): Kind<F, boolean> {
  switch (command.name) {
    case 'init':
      return app.F.as(app.logger.info(`Created ${command.file}. Add an author next.`), true)
    case 'add-author':
      return commands(app).addAuthor(command.author)
    case 'add':
      return commands(app).add(command.note)
    case 'retag':
      return commands(app).retag(command.request)
    default:
      return commands(app)[command.name]()
  }
}

/** Runs a command, and gives the exit code: 1 for a refusal or a failure. */
export function cli<F>(F: Async<F>, { command, ...settings }: Options): Kind<F, number> {
  const run = F.fx(function* ($) {
    if (command.name === 'init') yield* $(createNotebook(F, command.file))
    const app = yield* wire.resource(F, liveModules(F, settings)).hold($)
    return (yield* $(obey(app, command))) ? 0 : 1
  })
  return F.handleErrorWith(run, (error) =>
    F.later(() => {
      const message = error instanceof Error ? error.message : String(error)
      console.error(message.split('\n').map(printable).join('\n'))
      return 1
    }),
  )
}
