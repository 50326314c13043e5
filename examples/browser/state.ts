import type { RepoSummary } from '../github/codecs'
import { byStars } from '../github/github'

/** All that a view needs to draw a screen. */
export type State = Loading | Content | Failure

export interface Loading {
  readonly _tag: 'Loading'
  readonly message: string
  /** From 0 to 1, if the end is in sight. */
  readonly progress?: number | undefined
}

/** A repository, with its details if they were loaded. */
export type Row = RepoSummary & { readonly subscribers_count?: number }

export interface Content {
  readonly _tag: 'Content'
  readonly message: string
  readonly repos: ReadonlyArray<Row>
}

/** There is nothing to show, and the user may try again. */
export interface Failure {
  readonly _tag: 'Error'
  readonly message: string
  /** The user asked for it, so a view should not raise an alarm. */
  readonly cancelled: boolean
}

export const loading = (message: string, progress?: number): Loading => ({ _tag: 'Loading', message, progress })
export const content = (message: string, repos: Content['repos']): Content => ({ _tag: 'Content', message, repos })
export const failure = (message: string): Failure => ({ _tag: 'Error', message, cancelled: false })
export const cancelled: Failure = { _tag: 'Error', message: 'Cancelled', cancelled: true }

/** Content with the most starred first. Without a message, it says how many they are. */
export const ranked = (repos: Content['repos'], message?: string): Content =>
  content(message ?? `${repos.length} ${repos.length === 1 ? 'repository' : 'repositories'}`, byStars(repos))

export const starsOf = (row: Row): string => row.stargazers_count?.toLocaleString('en') ?? '?'

export const factsOf = ({ language, subscribers_count: watchers }: Row): string =>
  [language, watchers !== undefined && `${watchers.toLocaleString('en')} watching`].filter(Boolean).join(' · ')
