import type { Eff } from '../erased'
import type { World } from '../programs/form'
import type { AnySubject } from '../subject'
import type { Observation } from './observation'
import { runObserved } from './run-observed'
import { runTimed, type TimedOptions } from './run-timed'

/** The instance under test. */
export interface Target {
  readonly subject: AnySubject
  /** Whether its runs can be cancelled from outside. */
  readonly cancellable: boolean
}

const MAX_STEPS = 100_000

/** Runs a program in the way that the subject was given. Without a clock, the options mean nothing. Never rejects. */
export const run = (
  subject: AnySubject,
  program: (world: World) => Eff,
  options?: TimedOptions,
): Promise<Observation> =>
  'observe' in subject ? runObserved(subject, program) : runTimed(subject, program, { maxSteps: MAX_STEPS, ...options })
