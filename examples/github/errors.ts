import { StatusError } from 'polyfx/io-ts'

/** GitHub refused a request, and must not be asked again for `wait` milliseconds. */
export class RateLimitError extends Error {
  override readonly name = 'RateLimitError'

  constructor(
    readonly wait: number,
    options?: ErrorOptions,
  ) {
    const time = wait > 90_000 ? `${Math.ceil(wait / 60_000)} minutes` : `${Math.ceil(wait / 1000)} s`
    super(`GitHub's rate limit is reached. Try again in ${time}.`, options)
  }
}

/**
 * Turns a rate-limit reply into a `RateLimitError`, and leaves any other error as it is. The order of the rules is
 * GitHub's: https://docs.github.com/en/rest/using-the-rest-api/troubleshooting-the-rest-api
 */
export function recognizeRateLimit(error: unknown, now: number): unknown {
  if (!(error instanceof StatusError) || (error.status !== 403 && error.status !== 429)) return error
  const { headers } = error
  const milliseconds = (name: string) => {
    const seconds = headers.get(name) ?? ''
    return /^\d+$/.test(seconds) ? Number(seconds) * 1000 : undefined
  }
  const limited = (wait: number) => new RateLimitError(wait, { cause: error })

  const retryAfter = milliseconds('retry-after')
  if (retryAfter !== undefined) return limited(retryAfter)
  const reset = milliseconds('x-ratelimit-reset')
  const usedUp = headers.get('x-ratelimit-remaining') === '0'
  // At least a second, in case this machine's clock is ahead of GitHub's.
  if (usedUp && reset !== undefined) return limited(Math.max(reset - now, 1000))
  // Any other 403 is about permissions, and waiting will not help.
  return usedUp || error.status === 429 || /rate limit/i.test(error.body) ? limited(60_000) : error
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
