import type { Decision, Stepper } from './stepper'

const deadlineOf = ({ delay, deadline = Infinity }: Decision<unknown>): number =>
  delay === undefined ? -Infinity : deadline

/** Goes on while both do, after the longer delay. */
export const both =
  <I, A, B>(first: Stepper<I, A>, second: Stepper<I, B>): Stepper<I, [A, B]> =>
  (input, moment) => {
    const a = first(input, moment)
    const b = second(input, moment)
    const delay = a.delay === undefined || b.delay === undefined ? undefined : Math.max(a.delay, b.delay)
    return { delay, output: [a.output, b.output], deadline: Math.min(deadlineOf(a), deadlineOf(b)) }
  }

/** Goes on while either does, after the shorter delay. */
export function either<I, A, B>(first: Stepper<I, A>, second: Stepper<I, B>): Stepper<I, [A, B]> {
  const left = staysStopped(first)
  const right = staysStopped(second)
  return (input, moment) => {
    const a = left(input, moment)
    const b = right(input, moment)
    const delay = a.delay === undefined ? b.delay : Math.min(a.delay, b.delay ?? Infinity)
    return { delay, output: [a.output, b.output], deadline: Math.max(deadlineOf(a), deadlineOf(b)) }
  }
}

/** Follows `first`. The attempt at which that stops is the first that `second` sees. */
export function inTurn<I, A, B>(first: Stepper<I, A>, second: Stepper<I, B>): Stepper<I, A | B> {
  const opening = staysStopped(first)
  return (input, moment) => {
    const decision = opening(input, moment)
    // The deadline of `first` does not end the whole: `second` is still to come.
    return decision.delay === undefined ? second(input, moment) : { ...decision, deadline: undefined }
  }
}

/** Feeds the outputs of `first` to `second`. Goes on while both do, and adds their delays. */
export const piped =
  <I, A, B>(first: Stepper<I, A>, second: Stepper<A, B>): Stepper<I, B> =>
  (input, moment) => {
    const a = first(input, moment)
    const b = second(a.output, moment)
    const delay = a.delay === undefined || b.delay === undefined ? undefined : a.delay + b.delay
    return { delay, output: b.output, deadline: Math.min(deadlineOf(a), deadlineOf(b)) }
  }

/** Lets a stepper be asked after it has stopped: it repeats its last decision. */
function staysStopped<I, O>(step: Stepper<I, O>): Stepper<I, O> {
  let last: Decision<O> | undefined
  return (input, moment) => (last && last.delay === undefined ? last : (last = step(input, moment)))
}
