import * as t from 'io-ts'

// Only the fields that the examples show. `t.exact` drops the hundred others.

const nullable = <A>(codec: t.Type<A>) => t.union([codec, t.null])

/** The reply to `GET /orgs/{org}`. */
export const Org = t.exact(t.type({ login: t.string, description: nullable(t.string), public_repos: t.number }))
export type Org = t.TypeOf<typeof Org>

/** An item of `GET /orgs/{org}/repos`. GitHub promises less here than for one repository: not even the stars. */
export const RepoSummary = t.exact(
  t.intersection([
    t.type({ name: t.string, full_name: t.string, description: nullable(t.string) }),
    t.partial({ language: nullable(t.string), stargazers_count: t.number }),
  ]),
)
export type RepoSummary = t.TypeOf<typeof RepoSummary>

/** The reply to `GET /repos/{owner}/{repo}`. */
export const Repo = t.exact(
  t.type({
    name: t.string,
    full_name: t.string,
    description: nullable(t.string),
    language: nullable(t.string),
    stargazers_count: t.number,
    subscribers_count: t.number,
  }),
)
export type Repo = t.TypeOf<typeof Repo>
