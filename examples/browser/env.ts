import type { Kind } from 'polyfx'
import type { StateCache } from 'polyfx/std'
import type { Github } from '../github/github'
import type { State } from './state'
import type { Estimate, Sample } from './statistics'

/** A terminal, a web page or a test. */
export interface View<F> {
  render(state: State): Kind<F, void>
  /** News that belongs to no screen. */
  notify(message: string): Kind<F, void>
}

export interface Settings {
  readonly org: string
  /** The most repositories to list. */
  readonly limit: number
  /** The most requests to have in flight. */
  readonly concurrency: number
  /** Milliseconds, for the cases that have a timeout. */
  readonly timeout: number
}

/** All that the presenter and the cases need. They are given it, and import none of it. */
export interface Env<F> extends Settings {
  readonly view: View<F>
  readonly github: Github<F>
  readonly state: StateCache<F, State>
  /** `estimateMean`, on another thread. A cancel stops that thread. */
  estimate(sample: Sample): Kind<F, Estimate>
  /**
   * Starts work that goes on when the screen closes, and is cancelled when the application does. The view is told the
   * news that it gives, or its failure. The timeline marks the requests that it makes through `github`.
   */
  inBackground(job: (github: Github<F>) => Kind<F, string>): Kind<F, void>
}
