import type { Reply } from './routes'

/** The ways in which the embedded server can be told to behave. It counts the requests for each address apart. */
export const modes = {
  healthy: 'answers in a moment',
  slow: 'takes three seconds',
  flaky: 'fails two requests in three',
  stalling: 'hangs on two requests in three',
  down: 'fails every request',
  throttled: 'asks every other request to wait',
  exhausted: 'has used up its rate limit',
}
export type Mode = keyof typeof modes

export const isMode = (name: string): name is Mode => Object.hasOwn(modes, name)

/** What `mode` does to the `nth` request for an address: a longer delay, or a reply in place of the right one. */
export function fault(mode: Mode, nth: number): { readonly delay?: number; readonly reply?: Reply } {
  const refuse = (status: number, message: string, headers = {}) => ({ reply: { status, headers, body: { message } } })
  switch (mode) {
    case 'healthy':
      return {}
    case 'slow':
      return { delay: 3000 }
    case 'flaky':
      return nth % 3 === 0 ? {} : refuse(503, 'Service Unavailable')
    case 'stalling':
      return nth % 3 === 0 ? {} : { delay: 60_000 }
    case 'down':
      return refuse(500, 'Server Error')
    case 'throttled':
      return nth % 2 === 0 ? {} : refuse(429, 'You have exceeded a secondary rate limit.', { 'retry-after': '1' })
    case 'exhausted':
      return refuse(403, 'API rate limit exceeded.', {
        'x-ratelimit-remaining': '0',
        'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + 1800),
      })
  }
}
