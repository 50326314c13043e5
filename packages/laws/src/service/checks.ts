/* Each check tries one case, and gives what is wrong with it, if anything. It rejects if the subject is at fault. */
import { guardsOf } from '@polyfx/functor'
import { type Scenario, simulate, StuckError, verify, VerifyError } from '@polyfx/testkit'
import type { Eff, Instance, U } from '../erased'
import { show } from '../show'
import type { Case } from './cases'
import { linearize, type Mismatch } from './linearize'
import type { AnyEquation, Call, CheckedService } from './subject'
import { Trial } from './trial'

/** What a service did, and what is wrong with that, or what each side of an equation did. */
export interface Broken {
  readonly left: string
  readonly right: string
}

/** Runs the lanes of a case. */
type Lanes = (F: Instance, lanes: Array<Eff>) => Eff

const together: Lanes = (F, lanes) => (lanes.length > 1 ? F.parTupled(...lanes) : (lanes[0] ?? F.unit))

/** The cancel reaches only the first lane. */
const firstOnly: Lanes = (F, [first = F.unit, ...others]) =>
  others.length > 0
    ? F.bracket(
        F.fork(together(F, others)),
        () => first,
        (fiber) => fiber.join,
      )
    : first

function mismatchText({ order, operation, expected }: Mismatch, hasChoice: boolean): string {
  const advice = /#\d+]/.test(expected) ? '. What has no public fields and no toJSON is equal only to itself' : ''
  const difference = `${operation.text} ${expected}${advice}`
  if (!hasChoice) return `on the model, ${difference}`
  const last = order.at(-1)
  const where = last ? `after ${last.caller}'s ${last.text}`.replace(/(first|then)'s /, '') : 'at the start'
  return `the model gives that in no order. In the nearest, ${where}, ${difference}`
}

/** Whether, in every run, the calls give what the model gives in some order. */
export async function againstModel(
  subject: CheckedService,
  { before, lanes, after }: Case,
  cancel: boolean,
): Promise<Broken | undefined> {
  const busy = lanes.filter((lane) => lane.length > 0)
  const sound = new Set<string>()
  let last!: Trial
  let mismatch: Mismatch | undefined
  const judge = (trial: Trial): boolean => {
    const key = String(trial.history)
    mismatch = sound.has(key) ? undefined : trial.checked(() => linearize(subject.model, trial.history.operations))
    if (!mismatch) sound.add(key)
    return !mismatch
  }
  const setup = (F: Instance): Eff<Scenario<U, unknown>> => {
    if (last?.misuse) throw last.misuse.error
    const trial = (last = new Trial(F, subject))
    mismatch = undefined
    return F.map(trial.open(before), () => ({
      program: F.asUnit(
        (cancel ? firstOnly : together)(
          F,
          busy.map((lane) => trial.inTurn(lane)),
        ),
      ),
      invariant: () => F.map(trial.close(after), () => judge(trial)),
    }))
  }
  const error = await verify(subject.make, setup, { depth: subject.depth, cancel }).then(
    () => undefined,
    (error: unknown) => error ?? new Error('The service failed with nothing'),
  )
  if (last?.misuse) throw last.misuse.error
  if (error === undefined) return undefined
  if (!(error instanceof VerifyError || error instanceof StuckError)) throw error
  const left = String(last.history)
  if (!(error instanceof VerifyError)) return { left, right: `a call never ends: ${error.message}` }
  const deviates = error.replay !== 'plain'
  const wrong = mismatch
    ? mismatchText(mismatch, busy.length > 1 || deviates)
    : error.cause instanceof StuckError
      ? 'a call never ends'
      : `this was thrown or reported: ${show(error.cause)}`
  const story = error.story.replace(/\n +the program .*/, '')
  return { left, right: deviates ? `${wrong}\nIt differs from the plain run at each >:\n${story}` : wrong }
}

/** Whether the two sides end alike, and the calls after them too. */
export async function betweenSides(
  subject: CheckedService,
  equation: AnyEquation,
  { before, after, extra }: Case,
): Promise<Broken | undefined> {
  const { method, args } = extra as Call
  const side = async (name: 'left' | 'right'): Promise<{ text: string; isSound: boolean }> => {
    let trial!: Trial
    const { outcome, reported } = await simulate(subject.make, (F) => {
      trial = new Trial(F, subject)
      const where = `serviceLaws: the ${name} of an equation`
      const build = (): Eff => guardsOf(F).returned(where, equation[name], equation[name](F, trial.service, ...args))
      return F.chain(trial.open(before), () =>
        F.chain(trial.note({ method, args }, build, 'now'), () => trial.close(after)),
      )
    })
    if (trial.misuse) throw trial.misuse.error
    const errors = [...('error' in outcome ? [outcome.error] : []), ...reported]
    const lines = errors.map((error) =>
      error instanceof StuckError ? 'It never ends.' : `It throws or reports ${show(error)}.`,
    )
    return { text: [trial.history, ...lines].join('\n'), isSound: errors.length === 0 }
  }
  const [left, right] = [await side('left'), await side('right')]
  return left.isSound && left.text === right.text ? undefined : { left: left.text, right: right.text }
}
