import type { Outcome } from 'polyfx'
import { CircuitBreaker, CircuitOpenError, firstSuccess, RateLimiter, type RateLimiterOptions } from 'polyfx/std'
import { repeat, retry, Schedule } from 'polyfx/std'
import { type Fx, type Play, stage, type Timing } from './stage'

export const breaker =
  (maxFailures: number, calls: Array<Timing & { readonly fails?: boolean }>): Play =>
  (F, context) => {
    const { must, injected, fault, faulty, caller, together } = stage(F, context)
    const resetAfter = 2
    const callee = faulty(
      'callee',
      (fails = false) => F.chain(F.sleep(1), () => (fails ? F.throwError(fault()) : F.unit)),
      ['fail', 'lateReply'],
    )
    /** What the last refusal since a success has told. Calls within its millisecond may have been let in before it. */
    let open: { readonly since: number; readonly until: number } | undefined
    let [inside, trials, failures, successes] = [0, 0, 0, 0]
    let succeededAt = NaN

    const enter = F.later(() => {
      const now = context.monotonic()
      if (!open || now === open.since) return false
      must(now >= open.until && ++trials === 1, 'an open circuit lets through one trial, when it is due')
      return true
    })
    const leave = (isTrial: boolean, { _tag }: Outcome<unknown>): Fx =>
      F.later(() => {
        if (isTrial) trials--
        if (_tag === 'Failed') failures++
        if (_tag === 'Completed') [open, succeededAt, successes] = [undefined, context.monotonic(), successes + 1]
      })
    const failed = (error: unknown): unknown => {
      if (!(error instanceof CircuitOpenError)) return error
      const now = context.monotonic()
      must(failures >= maxFailures && injected.includes(error.cause), 'only failures open it')
      must(error.retryInMs > 0 || inside > 1, 'it says that a trial is under way only if one is')
      if (now !== succeededAt) open = { since: now, until: now + error.retryInMs }
      return error
    }

    return F.map(CircuitBreaker.make(F, { maxFailures, resetAfter }), ({ run, state }) => {
      const call = (fails?: boolean): Fx =>
        F.bracket(
          F.later(() => inside++),
          () => F.mapError(run(F.bracketCase(enter, () => callee(fails), leave)), failed),
          () => F.later(() => inside--),
        )
      const afterwards = F.fx(function* ($) {
        must((yield* $(state)) !== 'closed' || failures < maxFailures || successes > 0, 'failures in a row open it')
        yield* $(F.followedBy(F.sleep(resetAfter), call()))
        must((yield* $(state)) === 'closed', 'a good trial closes it')
      })
      return { program: together(calls.map((c) => caller(c, call(c.fails)))), invariant: () => afterwards }
    })
  }

export const limiter =
  (options: RateLimiterOptions, calls: Timing[]): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noneHidden, noTimerLeft } = stage(F, context)
    const { limit, per, burst = 1 } = options
    const callee = faulty('callee', F.unit, ['fail', 'lateReply'])
    const starts: number[] = []
    let [served, slot] = [0, -Infinity]

    return F.map(RateLimiter.make(F, options), ({ run }) => {
      const call = F.defer(() => {
        const came = context.monotonic()
        const start = (): Fx => {
          const now = context.monotonic()
          starts.push(now)
          must(starts.filter((time) => time > now - per).length < limit + burst, 'it is never over the rate')
          must(now === Math.max(came, slot - ((burst - 1) * per) / limit), 'each starts at the first free turn')
          must(came >= served, 'turns go in order of arrival')
          served = came
          slot = Math.max(slot, now) + per / limit
          return callee
        }
        return run(F.uncancellable((poll) => poll(start())))
      })
      return {
        program: together(calls.map((timing) => caller(timing, call))),
        invariant: () => (noneHidden(), noTimerLeft(), call),
      }
    })
  }

/** Each side takes so long, and fails if that is negative. */
export const first =
  (sides: number[], timing: Timing = {}): Play =>
  (F, context) => {
    const { must, fault, faulty, caller, noTimerLeft } = stage(F, context)
    const successes: number[] = []
    const errors: unknown[] = []
    let running = 0
    let isAnswered = false
    const ask = faulty('ask', (ms: number) =>
      F.chain(F.sleep(Math.abs(ms)), () => (ms < 0 ? F.throwError(fault()) : F.unit)),
    )
    const side = (ms: number, id: number): Fx<number> =>
      F.bracketCase(
        F.later(() => running++),
        () => F.as(ask(ms), id),
        (_, outcome) =>
          F.map(outcome._tag === 'Cancelled' ? F.sleep(1) : F.unit, () => {
            running--
            if (outcome._tag === 'Completed') successes.push(id)
            if (outcome._tag === 'Failed') errors[id] = outcome.error
          }),
      )
    const judged = F.redeem(
      firstSuccess(F, ...sides.map(side)),
      (error) =>
        must(
          sides.every((_, id) => errors[id] && errors[id] === (error as AggregateError).errors[id]),
          'it fails only with the errors of all, in order',
        ),
      (id) => ((isAnswered = true), must(id === successes[0], 'it gives the first success')),
    )
    return F.of({
      program: F.guarantee(
        caller(timing, judged),
        F.later(() => must(running === 0, 'it waits for every side')),
      ),
      invariant: () => (noTimerLeft(), must(isAnswered === successes.length > 0, 'no success is dropped')),
    })
  }

/** Three attempts at most, 2 ms apart, with a hook that takes 1 ms. `retry`'s first `failures` attempts fail. */
export const scheduled =
  (kind: 'retry' | 'repeat', failures: number, timing: Timing = {}): Play =>
  (F, context) => {
    const { must, fault, faulty, caller, noTimerLeft } = stage(F, context)
    let [attempts, hooks, due] = [0, 0, 0]
    let last: { readonly error: unknown } | 'success' | undefined
    let isOver = false
    let isAnswered = false
    const work = faulty(
      'work',
      F.chain(F.sleep(1), () => (attempts <= failures ? F.throwError(fault()) : F.unit)),
    )
    const attempt = F.bracketCase(
      F.later(() =>
        must(
          !isOver && hooks === attempts++ && attempts <= 3 && context.monotonic() === due,
          'an attempt follows the hook of the last, on time',
        ),
      ),
      () => work,
      (_, outcome) =>
        F.later(() => {
          last = outcome._tag === 'Failed' ? outcome : outcome._tag === 'Completed' ? 'success' : undefined
          isOver = outcome._tag !== (kind === 'retry' ? 'Failed' : 'Completed')
          due = context.monotonic() + 2
        }),
    )
    const log = faulty('log', F.sleep(1))
    const onAttempt = (told: { attempt: number; delay: number | undefined }): Fx => {
      must(
        !isOver && told.attempt === ++hooks && told.delay === (hooks < 3 ? 2 : undefined),
        'the hook is told of each attempt',
      )
      return F.mapError(
        F.map(log, () => (due = Math.max(due, context.monotonic()))),
        (error) => ((isOver = true), (last = { error }), error),
      )
    }
    const schedule = Schedule.spaced(2).and(Schedule.recurs(2))
    const running: Fx =
      kind === 'retry' ? retry(F, attempt, schedule, { onAttempt }) : repeat(F, attempt, schedule, { onAttempt })
    const judged = F.redeem(
      running,
      (error) =>
        must(
          typeof last === 'object' && last.error === error && (isOver || hooks === 3),
          'it fails with the last error',
        ),
      () => (
        (isAnswered = true),
        must(last === 'success' && (kind === 'retry' || hooks === 3), 'it succeeds when it is done')
      ),
    )
    return F.of({
      program: caller(timing, judged),
      invariant: () => (
        noTimerLeft(),
        must(kind === 'repeat' || isAnswered === (last === 'success'), 'no success is dropped')
      ),
    })
  }
