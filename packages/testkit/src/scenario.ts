import type { ConcurrentEffect } from '@polyfx/effect'
import { guards, type Kind } from '@polyfx/functor'
import { uriOf } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import { TestRun } from './simulate'
import type { VirtualRuntime } from './virtual-runtime'

/** A program to cancel, and what must hold afterwards. */
export interface Scenario<F, A> {
  readonly program: Kind<F, A>
  /** Called when the program has ended. It may give a Promise or an effect. A throw, a failure or `false` fails. */
  readonly invariant: (outcome: Outcome<A>) => unknown
}

/** Makes a fresh scenario for each run. If it gives an effect, that runs first and is not cancelled. */
export type Setup<F, A> = (F: ConcurrentEffect<F>, runtime: VirtualRuntime) => Scenario<F, A> | Kind<F, Scenario<F, A>>

/** Whether `value` has both parts of a scenario of `F`. */
export function isScenario<F, A>(F: ConcurrentEffect<F>, value: unknown): value is Scenario<F, A> {
  const { program, invariant } = Object(value) as Partial<Scenario<F, A>>
  return F.isEffect(program) && typeof invariant === 'function'
}

/** What a user's function gave, once that is run or awaited. An effect that `F` cannot run is refused, not passed over. */
export async function settle<F>(F: ConcurrentEffect<F>, runtime: VirtualRuntime, given: unknown): Promise<unknown> {
  if (!F.isEffect(given) && uriOf(given) === undefined) return given
  const outcome = await new TestRun(
    F,
    runtime,
    guards(F).badEffect('The test kit', given) ?? (given as Kind<F, unknown>),
  ).finish()
  if (outcome._tag === 'Failed') throw outcome.error
  return outcome._tag === 'Completed' ? outcome.value : undefined
}
