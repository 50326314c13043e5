import type { ConcurrentEffect } from '@polyfx/effect'
import { diagnose, guards, type Kind } from '@polyfx/functor'
import { describe, isRecord, uriOf } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import { TestRun } from './simulate'
import type { VirtualRuntime } from './virtual-runtime'

/** A program to test with `verify` or `cancelEverywhere`, and what must be true when it has ended. */
export interface Scenario<F, A> {
  /**
   * The effect to run. A cancel stops all of it, perhaps before its first line.
   *
   * To cancel one caller while another goes on, use `F.bracket(F.fork(other), () => caller, (fiber) => fiber.join)`.
   */
  readonly program: Kind<F, A>
  /**
   * Says what must be true however the program ends. It fails by returning `false` or by throwing, as `expect` does.
   *
   * It may return a Promise or an effect, whose result or failure counts in the same way. One that returns nothing
   * passes, so mind the `return`.
   *
   * - It also gets the outcome of a run that was cancelled and, in `verify`, of one that failed. If a failure is wrong,
   *   say so here.
   * - A forked fiber that sleeps is not waited for. In `verify`, the calls that a fault made late are.
   * - `verify` also takes `null`, `0`, `''` and an array that contains `false` for a failure.
   */
  readonly invariant: (outcome: Outcome<A>) => unknown
}

/**
 * Makes a fresh {@link Scenario} for each run of `cancelEverywhere`, so make all state inside it.
 *
 * If it returns an effect of one, that effect runs first and is not cancelled.
 */
export type Setup<F, A> = (F: ConcurrentEffect<F>, runtime: VirtualRuntime) => Scenario<F, A> | Kind<F, Scenario<F, A>>

/** Whether `value` has both parts of a scenario of `F`. */
export function isScenario<F, A>(F: ConcurrentEffect<F>, value: unknown): value is Scenario<F, A> {
  const { program, invariant } = Object(value) as Partial<Scenario<F, A>>
  return F.isEffect(program) && typeof invariant === 'function'
}

/** Whether `value` is an effect of any instance. What Vitest's `expect` gives throws when it is asked. */
export function isWork<F>(F: ConcurrentEffect<F>, value: unknown): boolean {
  try {
    return F.isEffect(value) || uriOf(value) !== undefined
  } catch {
    return false
  }
}

/** Whether `value` is what a `function*` returns, as a block does whose `F.fx` was forgotten. */
export const isGenerator = (value: unknown): boolean => /Generator]$/.test(Object.prototype.toString.call(value))

/** What a user's function gave, once that is awaited and run. An effect that `F` cannot run is refused. */
export async function runAnswer<F>(F: ConcurrentEffect<F>, runtime: VirtualRuntime, answer: unknown): Promise<unknown> {
  const given = isWork(F, answer) ? answer : await answer
  if (!isWork(F, given)) return given
  const fa = F.isEffect(given) ? given : (guards(F).badEffect('The test kit', given) as Kind<F, unknown>)
  const outcome = await new TestRun(F, runtime, fa, false).finish()
  if (outcome._tag === 'Failed') throw outcome.error
  return outcome._tag === 'Completed' ? outcome.value : undefined
}

/** The scenario that a set-up gave, once that is run or awaited. Rejects with a `TypeError` if it is none. */
export async function scenarioOf<F, A>(
  where: string,
  F: ConcurrentEffect<F>,
  runtime: VirtualRuntime,
  given: unknown,
): Promise<Scenario<F, A>> {
  const scenario = await runAnswer(F, runtime, given)
  if (isScenario<F, A>(F, scenario)) return scenario
  const { program, invariant } = Object(scenario) as Partial<Scenario<F, A>>
  const detail =
    program === undefined
      ? `It gave ${describe(scenario)}${isRecord(scenario) ? ' with no program' : ''}.`
      : F.isEffect(program)
        ? `Its invariant is ${describe(invariant)}, and not a function.`
        : `Its program is ${diagnose(program, F.URI, F.unit)}`
  throw new TypeError(`${where}: the set-up must give { program, invariant }, or an effect of that. ${detail}`)
}

/** Rejects unless the `answer` of a user's check, which `name` names, is a pass. */
export async function demand<F>(
  name: string,
  F: ConcurrentEffect<F>,
  runtime: VirtualRuntime,
  answer: unknown,
): Promise<void> {
  const verdict = await runAnswer(F, runtime, answer)
  if (isGenerator(verdict))
    throw new TypeError(`The ${name} gave a generator, so nothing was checked. Wrap it in F.fx.`)
  if (verdict === false) throw new Error(`The ${name} gave false`)
}
