import type { Mode } from '../github/server/modes'

interface Entry {
  readonly title: string
  readonly about: string
  /** The behaviour of the embedded server that shows the case best. */
  readonly mode: Mode
}

const entry = (title: string, about: string, mode: Mode = 'healthy'): Entry => ({ title, about, mode })

/** The nine cases, of which the list and the retry each come in two forms. Their code is in cases.ts. */
export const menu = {
  single: entry('One call', 'One request for one page of repositories.'),
  dependent: entry('Two dependent calls', 'The second request needs the answer to the first.'),
  together: entry('Three calls at once', 'If one of the three fails, the others are cancelled.'),
  serial: entry('A list, serially', 'Each request starts when the one before has ended.'),
  parallel: entry('A list, in parallel', 'A rolling pool keeps a few requests in flight.'),
  timeout: entry('Timeout', 'A request that takes too long is aborted.', 'slow'),
  retry: entry('Simple retry', 'Up to three more tries, evenly spaced.', 'flaky'),
  backoff: entry('Retry with backoff', 'Jittered delays that double, and heed rate limits.', 'flaky'),
  patient: entry('Retry with timeout', 'A try that hangs is aborted. The next gets a second more.', 'stalling'),
  worker: entry('Heavy computation', 'A worker does the sums while the view stays live.'),
  background: entry('Background work', 'It goes on when you leave for another case.'),
}
export type CaseName = keyof typeof menu
