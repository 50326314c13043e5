import type { ConcurrentEffect } from 'polyfx'
import { Queue } from 'polyfx/std'
import { liveGithub } from '../../github/client'
import { navigate, openApp, type Platform, type Screen } from '../app'
import { failure } from '../state'
import { explain } from '../words'
import type { Config } from './config'
import { estimateOnWorker } from './on-worker'
import { drawChart, drawState, pageView } from './view'

/** The application, running on one interpreter. This is where event handlers meet effects. */
export interface Session {
  send(command: Screen | 'cancel'): void
  /** Cancels everything, background work included, and resolves when it has all stopped. */
  close(): Promise<void>
}

export async function openSession<F>(F: ConcurrentEffect<F>, config: Config): Promise<Session> {
  const platform: Platform<F> = {
    settings: config.settings,
    view: pageView(F),
    github: (mode) => liveGithub(F, config.embedded ? `${config.baseUrl}/${mode}` : config.baseUrl),
    estimate: (sample) => estimateOnWorker(F, sample),
  }
  const commands = await F.runPromise(Queue.unbounded<F, Screen | 'cancel'>(F))
  const program = openApp(F, platform).use((app) =>
    F.race(
      navigate(F, app, commands.take),
      app.timeline.watch((chart) => F.later(() => drawChart(chart))),
    ),
  )
  const fiber = await F.runPromise(F.fork(F.handleError(program, (error) => drawState(failure(explain(error))))))
  return {
    send: (command) => void F.runPromise(commands.offer(command)),
    close: () => F.runPromise(fiber.cancel),
  }
}
