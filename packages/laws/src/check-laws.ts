import { describe } from '@polyfx/kernel'
import { type CheckOptions, type Law, type LawResult, type Settings, settingsOf } from './law'
import { type LawReport, lawReport } from './report'

/** The laws that the settings ask for. An empty list would pass, and hide a filter that matched nothing. */
function chosen(where: string, laws: ReadonlyArray<Law>, { only }: Settings): Law[] {
  const valid = Array.isArray(laws) && laws.every((law: Law | undefined) => typeof law?.check === 'function')
  if (!valid) throw new TypeError(`${where}: expected the laws that a suite such as monadLaws(…) gives`)
  const some = laws.filter(({ sort = 'safety' }: Law) => only === undefined || sort === only)
  if (some.length > 0) return some
  throw new RangeError(`${where}: there are no laws to check${only ? ` of the sort '${only}'` : ''}`)
}

/** Checks the laws one after another. A broken law is in the report; it rejects only on a bad argument. */
export async function checkLaws(laws: ReadonlyArray<Law>, options?: CheckOptions): Promise<LawReport> {
  const settings = settingsOf('checkLaws', options)
  const results: LawResult[] = []
  for (const law of chosen('checkLaws', laws, settings)) results.push(await law.check(settings))
  return lawReport(results, settings.seed)
}

/**
 * Declares a test for each law, with the `test` of Jest, Vitest or node:test. A broken law fails its test with the
 * counterexample. Throws on a bad argument.
 */
export function testLaws(
  test: (name: string, body: () => Promise<void>) => unknown,
  laws: ReadonlyArray<Law>,
  options?: CheckOptions,
): void {
  if (typeof test !== 'function') {
    throw new TypeError(`testLaws: expected your test runner's \`test\` function first, but got ${describe(test)}`)
  }
  const settings = settingsOf('testLaws', options)
  for (const law of chosen('testLaws', laws, settings)) {
    test(law.name, async () => {
      const result = await law.check(settings)
      if (!result.ok) throw new Error(String(result))
    })
  }
}
