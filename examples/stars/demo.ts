import type { Concurrent, Kind } from 'polyfx'
import { liveGithub } from '../github/client'
import { printable } from '../github/printable'
import { type GithubServer, ORG } from '../github/server'
import { topRepos } from './top-repos'

/** Prints the most starred repositories. Then starts a slow request, and cancels it. */
export const demo = <F>(F: Concurrent<F>, server: GithubServer, log: (line: string) => void): Kind<F, void> =>
  F.fx(function* ($) {
    const print = (line: string) => F.later(() => log(`  ${printable(line)}`))

    const repos = yield* $(topRepos(F, liveGithub(F, server.url('healthy')), ORG))
    for (const { stargazers_count, name, description } of repos.slice(0, 5)) {
      yield* $(print(`★ ${stargazers_count}  ${name.padEnd(14)} ${description ?? ''}`))
    }
    yield* $(print(`… and ${repos.length - 5} more`))

    const slowRequest = liveGithub(F, server.url('slow')).org(ORG)
    const [arrival, abort] = [server.next('request'), server.next('abort')]
    const serverSaw = (event: Promise<string>) => F.effect(() => event)

    const fiber = yield* $(F.fork(F.onCancel(slowRequest, print('client: cancelled a slow request, and cleaned up'))))
    yield* $(F.timeout(serverSaw(arrival), 5000))
    yield* $(fiber.cancel)
    const path = yield* $(F.timeout(serverSaw(abort), 5000))
    yield* $(print(`server: saw GET ${path} aborted`))
  })
