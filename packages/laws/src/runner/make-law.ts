import type { Claim } from '../equations/equation'
import { type Law, type LawResult, type Settings, settingsOf } from '../law'
import { lawResult } from '../result'
import type { SuiteContext } from './scope'
import { search } from './search'
import { equationSource, programSource } from './source'

async function check(claim: Claim, suite: SuiteContext, settings: Settings): Promise<LawResult> {
  const isSafety = claim.sort === 'safety'
  let searched = await search(claim, suite, settings, isSafety && settings.only === 'safety')
  if (isSafety && searched.broken && searched.broken.sort !== 'safety') {
    // A small difference must not hide a grave one that other inputs would show.
    const graver = await search(claim, suite, settings, true)
    if (graver.broken) searched = graver
  }
  const { runs, broken } = searched
  const result = { name: claim.name, sort: isSafety && broken ? broken.sort : claim.sort, runs }
  if (!broken) return lawResult(result, settings)
  const { inputs, cancelledAt, left, right, step } = broken
  const equation =
    'sides' in claim ? equationSource(claim.sides, claim.mode === 'apart' ? '≢' : '≡') : programSource(claim.program)
  const counterexample = { equation, inputs, cancelledAt, left, right }
  return lawResult(result, settings, { counterexample, step, sides: 'sides' in claim ? 2 : 1 })
}

/** Ties a law to an instance. */
export const makeLaw = (claim: Claim, suite: SuiteContext): Law => ({
  name: claim.name,
  sort: claim.sort,
  check: async (options) => check(claim, suite, settingsOf('check', options)),
})
