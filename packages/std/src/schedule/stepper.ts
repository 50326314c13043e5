/** What a schedule may know of the attempt that just ended. It reads no clock and draws no number itself. */
export interface Moment {
  /** When the attempt began, on the monotonic clock. */
  readonly began: number
  /** When it would have begun, if jitter had not brought it forward. */
  readonly due?: number | undefined
  /** When it ended. */
  readonly ended: number
  /** A number from 0 up to 1, drawn for this decision. */
  readonly random: number
}

/** What a schedule makes of one attempt. */
export interface Decision<O> {
  /** The wait before the next attempt, never negative or NaN; `undefined` to stop. */
  readonly delay: number | undefined
  readonly output: O
  /** A time on the monotonic clock. If a slow hook holds the next attempt up until after it, there is none. */
  readonly deadline?: number | undefined
}

/** One run of a schedule. It holds that run's state, and is not called again once it has said to stop. */
export type Stepper<I, O> = (input: I, moment: Moment) => Decision<O>

/** Begins a run. All state is made here, which is why a schedule can be shared. */
export type Start<I, O> = () => Stepper<I, O>
