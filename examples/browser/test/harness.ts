import type { Concurrent } from 'polyfx'
import type { Mode } from '../../github/server/modes'
import { fakeGithub } from '../../github/test/fake-github'
import type { Platform } from '../app'
import type { State } from '../state'
import { estimateMean } from '../statistics'

/** A platform for virtual time, with a view that records. The computation takes one second. */
export function fakePlatform<F>(F: Concurrent<F>) {
  const servers = new Map<Mode, ReturnType<typeof fakeGithub<F>>>()
  const states: State[] = []
  const notices: string[] = []
  const platform: Platform<F> = {
    settings: { org: 'example-org', limit: 12, concurrency: 4, timeout: 2000 },
    view: {
      render: (state) => F.later(() => void states.push(state)),
      notify: (message) => F.later(() => void notices.push(message)),
    },
    github: (mode) => {
      if (!servers.has(mode)) servers.set(mode, fakeGithub(F, mode))
      return servers.get(mode)!.github
    },
    estimate: ({ values }) => F.map(F.sleep(1000), () => estimateMean({ values, draws: 12_000 })),
  }
  return { platform, states, notices, requests: () => [...servers.values()].flatMap(({ log }) => log) }
}
