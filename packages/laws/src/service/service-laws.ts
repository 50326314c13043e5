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
 * The laws of a service of your own, for `checkLaws` and `testLaws`: calls in order give what a plain model gives, calls
 * that overlap act as if each happened at one instant, and a call that is cancelled happened wholly or not at all. The
 * calls are generated, and `verify` tries their orderings and cancels. A failure is shrunk.
 *
 * Throws a `TypeError` on a malformed subject. A law's `check` rejects on a mistake that shows only then, such as a member
 * that the model lacks.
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
