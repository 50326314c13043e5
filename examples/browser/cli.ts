// `npm run example:browser` runs this. What each case does is in cases.ts.
import type { Concurrent, Kind } from 'polyfx'
import { runMain, WorkerPool } from 'polyfx/node'
import { command } from '../command/command'
import { interpreterOf, interpreters } from '../command/interpreters'
import { namesIn } from '../command/values'
import { liveGithub } from '../github/client'
import { startServer } from '../github/server'
import type { Platform } from './app'
import { type CaseName, menu } from './menu'
import { serving } from './serving'
import type * as statistics from './statistics'
import { type CliOptions, help, parseArguments } from './terminal/arguments'
import { runBatch } from './terminal/batch'
import { runInteractive } from './terminal/interactive'

const main = <F>(F: Concurrent<F>, options: CliOptions): Kind<F, void> =>
  F.fx(function* ($) {
    const { baseUrl, token, settings, cases } = options
    const api = baseUrl ?? (yield* serving(F, () => startServer()).hold($))
    const workers = WorkerPool.make<typeof statistics>()(F, require.resolve('./statistics'), { threads: 1 })
    const pool = yield* workers.hold($)

    const platform: Omit<Platform<F>, 'view'> = {
      settings,
      github: (mode) => (typeof api === 'string' ? liveGithub(F, api, token) : liveGithub(F, api.url(mode))),
      estimate: (sample) => pool.run('estimateMean', sample),
    }

    const screen = (name: CaseName) => {
      const mode = options.mode ?? menu[name].mode
      const heading = `${menu[name].title} (${interpreters[options.interpreter]}, ${baseUrl ?? `${mode} server`})`
      return { name, mode, heading }
    }

    if (cases.length === 0 && process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb') {
      yield* $(runInteractive(F, platform, namesIn(menu).map(screen), process))
    } else {
      const screens = cases.length > 0 ? cases.map(screen) : [screen('parallel')]
      // A terminal gets lines that fit it. A pipe has no width, and gets them whole.
      const columns = process.stdout.columns || Infinity
      if (!(yield* $(runBatch(F, platform, screens, console, columns)))) process.exitCode = 1
    }
  })

command(help, parseArguments, (options) => {
  const F = interpreterOf(options.interpreter)
  runMain(F, main(F, options))
})
