export { repeat, type RepeatAttempt, type RepeatOptions, repeatOrElse } from './repeat'
export { retry, type RetryAttempt, type RetryOptions, retryOrElse } from './retry'
export { Schedule } from './schedule'
