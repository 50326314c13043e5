import { type Arbitrary, asyncProperty, check } from 'fast-check'
import { type Law, type LawResult, type Settings, settingsOf } from '../law'
import { lawResult } from '../result'
import { mix } from '../runner/search'
import { type Case, Cases } from './cases'
import { againstModel, betweenSides, type Broken } from './checks'
import { type CheckedService, checkedService, type ServiceSubject } from './subject'

/** A law, and how to try it. */
interface ServiceClaim {
  readonly name: string
  /** Set for an equation. */
  readonly equation?: string
  /** The cases to generate, and how many of each. */
  readonly cases: (cases: Cases, settings: Settings) => Array<[Arbitrary<Case>, runs: number]>
  readonly tryCase: (one: Case) => Promise<Broken | undefined>
}

/** Chance alone would seldom pick the one pair of methods that clash, or the one method that a cancel tears. */
const RUNS_FOR_A_PAIR = 3
const RUNS_FOR_A_METHOD = 6

function claimsOf(subject: CheckedService): ServiceClaim[] {
  const { methods, equations } = subject
  const pairs = methods.flatMap((one, index) => methods.slice(index).map((other) => [one, other] as const))
  return [
    {
      name: 'calls in order give what the model gives',
      cases: (cases, { runs, size }) => [[cases.around([cases.calls(0, size)]), runs]],
      tryCase: (one) => againstModel(subject, one, false),
    },
    {
      name: 'calls that overlap act as if each happened at one instant',
      cases: (cases, { runs }) => [
        ...pairs.map((pair): [Arbitrary<Case>, number] => [
          cases.around(pair.map((method) => cases.callOf(method))),
          RUNS_FOR_A_PAIR,
        ]),
        [cases.around([cases.calls(1, 2), cases.calls(1, 2), cases.calls(0, 1)]), runs],
      ],
      tryCase: (one) => againstModel(subject, one, false),
    },
    {
      name: 'a call that is cancelled happened wholly or not at all',
      cases: (cases, { runs }) => [
        ...methods.map((method): [Arbitrary<Case>, number] => [
          cases.around([cases.callOf(method)]),
          RUNS_FOR_A_METHOD,
        ]),
        [cases.around([cases.calls(1, 1), cases.calls(0, 2)]), runs],
      ],
      tryCase: (one) => againstModel(subject, one, true),
    },
    ...equations.map(([name, equation]): ServiceClaim => ({
      name,
      equation: [equation.left, equation.right].map((side) => String(side).replace(/\s+/g, ' ')).join('\n≡ '),
      cases: (cases, { runs }) => [[cases.around([], { path: ['this side'], args: equation.args }), runs]],
      tryCase: (one) => betweenSides(subject, equation, one),
    })),
  ]
}

async function checkClaim(
  name: string,
  claim: ServiceClaim,
  subject: CheckedService,
  settings: Settings,
): Promise<LawResult> {
  let broken = undefined as Broken | undefined
  let misuse = undefined as { readonly error: unknown } | undefined
  const holds = async (one: Case): Promise<boolean> => {
    const found = misuse ? undefined : await claim.tryCase(one).catch((error: unknown) => void (misuse = { error }))
    broken = found ?? broken
    return !found
  }
  let runs = 0
  for (const [index, [cases, numRuns]] of claim.cases(new Cases(subject, settings.size), settings).entries()) {
    // With its bias, fast-check would spend most of so few runs on cases that are nearly empty.
    const details = await check(asyncProperty(cases, holds), {
      seed: mix(settings.seed, `${name}${index}`),
      numRuns,
      unbiased: true,
    })
    runs += details.numRuns
    if (misuse) throw misuse.error
    if (broken) break
  }
  const result = { name, sort: 'safety', runs } as const
  if (!broken) return lawResult(result, settings)
  const counterexample = { equation: claim.equation ?? '', inputs: {}, cancelledAt: undefined, ...broken }
  return lawResult(result, settings, { counterexample, step: undefined, sides: claim.equation ? 2 : 1 })
}

/**
 * Laws that check a concurrent service of yours against a plain model, such as a store against a `Map`.
 *
 * Pass them to `checkLaws` or `testLaws`. They generate calls with fast-check, and `verify` tries the orderings and
 * cancels of each set of calls. The laws are:
 *
 * 1. Calls in order return what the model returns.
 * 2. Calls that overlap act as if each happened at one instant. This is also called linearizability.
 * 3. A call that is cancelled happened wholly or not at all.
 * 4. The two sides of each of your `equations` end alike, and so do the calls after them.
 *
 * The calls are a sample, which the options `runs`, `size` and `seed` of the check control. A failure is shrunk to a
 * few calls, and shows who called what, and when.
 *
 * It throws at once on a malformed subject. A law's `check` rejects on a mistake that shows only then, such as a member
 * that the model lacks.
 *
 * @example
 * ```ts
 * import * as fc from 'fast-check'
 * import { makeIO } from 'polyfx/io'
 * import { checkLaws, serviceLaws } from 'polyfx/laws'
 * import { Ref } from 'polyfx/std'
 *
 * const laws = serviceLaws({
 *   make: makeIO,
 *   service: (F) =>
 *     F.map(Ref.make(F, 0), (total) => ({
 *       read: () => total.get,
 *       add: (n: number) => F.chain(total.get, (old) => total.set(old + n)), // It should be total.update.
 *     })),
 *   model: () => {
 *     let total = 0
 *     return { read: () => total, add: (n: number) => void (total += n) }
 *   },
 *   calls: { read: fc.tuple(), add: fc.tuple(fc.integer({ min: 1, max: 9 })) },
 * })
 *
 * const { failures } = await checkLaws(laws, { runs: 3 })
 * console.log(failures[0]?.name) // => Service: calls that overlap act as if each happened at one instant
 * ```
 */
export function serviceLaws<F, S, Equations extends Record<string, ReadonlyArray<unknown>>>(
  subject: ServiceSubject<F, S, Equations>,
): Law[] {
  const checked = checkedService(subject)
  return claimsOf(checked).map((claim) => {
    const name = `Service: ${claim.name}`
    return {
      name,
      sort: 'safety',
      check: async (options) => checkClaim(name, claim, checked, settingsOf('check', options)),
    }
  })
}
