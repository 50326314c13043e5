import type { Async, Kind } from 'polyfx'
import { StatusError } from 'polyfx/io-ts'
import { recognizeRateLimit } from '../errors'
import type { Github } from '../github'
import { org, repos } from '../server/data'
import { fault, type Mode } from '../server/modes'

/** The embedded server's data and faults on the clock of `F`, where a healthy request takes 100 ms. */
export function fakeGithub<F>(F: Async<F>, mode: Mode = 'healthy') {
  const log: Array<{ key: string; at: number; end?: string }> = []
  const request = <A>(key: string, value: A): Kind<F, A> =>
    F.bracketCase(
      F.map(F.monotonic, (at) => log[log.push({ key, at }) - 1]!),
      () => {
        const { delay = 100, reply } = fault(mode, log.filter((entry) => entry.key === key).length)
        if (!reply) return F.as(F.sleep(delay), value)
        const error = new StatusError(`${reply.status}`, { ...reply, headers: new Headers(reply.headers), body: '' })
        return F.followedBy(F.sleep(delay), F.throwError(recognizeRateLimit(error, Date.now())))
      },
      (entry, outcome) => F.later(() => (entry.end = outcome._tag)),
    )
  const github: Github<F> = {
    org: () => request('org', org),
    lastPushed: () => request('last', repos.at(-1)),
    repo: (name) =>
      request(
        name,
        repos.find(({ full_name }) => full_name === name)!,
      ),
    repoPage: (_, next) =>
      next
        ? request('page 2', { repos: repos.slice(8), next: undefined })
        : request('page 1', { repos: repos.slice(0, 8), next: '?page=2' }),
  }
  return { github, log }
}
