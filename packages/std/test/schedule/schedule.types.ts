import { expectTypeOf } from 'expect-type'
import type { Async, Concurrent, Kind } from 'polyfx'
import { repeat, repeatOrElse, retry, retryOrElse, Schedule } from 'polyfx/std'

interface Github<F> {
  stars(repo: string): Kind<F, number>
}

export const totalStars = <F>(F: Concurrent<F>, github: Github<F>, repos: string[]): Kind<F, number> =>
  F.fx(function* ($) {
    const policy = Schedule.exponential(100).and(Schedule.recurs(3))
    const one = (repo: string) => retry(F, F.timeout(github.stars(repo), 2000), policy)
    const stars = yield* $(F.parTraverse(repos, one, { concurrency: 8 }))
    return stars.reduce((a, b) => a + b, 0)
  })

declare const F: Async<'F'>
declare const status: Kind<'F', { done: boolean }>
type Status = { done: boolean }

// The input of a predicate is inferred from the effect.
const polled = repeat(
  F,
  status,
  Schedule.doUntil((s) => s.done),
)
expectTypeOf(polled).toEqualTypeOf<Kind<'F', Status>>()
const counted = repeat(
  F,
  status,
  Schedule.spaced(1).untilInput((s) => s.done),
)
expectTypeOf(counted).toEqualTypeOf<Kind<'F', number>>()
const paired = repeat(F, status, Schedule.spaced(1).and(Schedule.doUntil((s) => s.done)))
expectTypeOf(paired).toEqualTypeOf<Kind<'F', [number, Status]>>()

const recovered = retryOrElse(F, status, Schedule.once, (_, count) => F.of(count.toFixed()))
expectTypeOf(recovered).toEqualTypeOf<Kind<'F', Status | string>>()
const stopped = repeatOrElse(F, status, Schedule.once, () => F.of('stopped'), {
  onAttempt: ({ value }) => F.of(value.done),
})
expectTypeOf(stopped).toEqualTypeOf<Kind<'F', number | string>>()

const onStrings = Schedule.doWhile((s: string) => s !== '')
// @ts-expect-error: an error can be anything
retry(F, status, onStrings)
// @ts-expect-error: the effect gives no string
repeat(F, status, onStrings)
// @ts-expect-error: nor does it after `and`
repeat(F, status, Schedule.once.and(onStrings))
// @ts-expect-error: the outputs are numbers
Schedule.once.pipe(onStrings)
