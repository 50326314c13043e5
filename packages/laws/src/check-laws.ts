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

/**
 * Checks a list of laws one after another, and returns a report of which hold.
 *
 * Get the laws from a suite such as `monadLaws`, or from `serviceLaws`. It needs the package `fast-check`, version 4.
 * `console.log(report)` shows each broken law with the smallest programs that break it. The laws run from `Functor` up,
 * so start with the first failure.
 *
 * A broken law does not make it reject, and nor does an instance that throws, waits for ever or loops: that fails the
 * law, and the rest are still checked. It rejects on a bad argument, if there is no law to check, and on a mistake in
 * the subject of `serviceLaws`.
 *
 * The suites use only public members, so they can check an instance in which you have replaced one. Below `Bracket`,
 * only loops must be stack safe, and not deep nesting.
 *
 * @example
 * ```ts
 * import type { Runtime } from 'polyfx'
 * import { IO, makeIO } from 'polyfx/io'
 * import { asyncLaws, checkLaws } from 'polyfx/laws'
 *
 * // An interpreter whose sleep is a millisecond too long.
 * const make = (runtime: Runtime) => ({ ...makeIO(runtime), sleep: (ms: number) => IO.sleep(ms + 1) })
 *
 * const laws = asyncLaws({ make }).filter(({ name }) => name === 'Async: sleeps add')
 * const { ok, failures } = await checkLaws(laws, { runs: 5 })
 *
 * console.log(ok) // => false
 * console.log(failures[0]?.counterexample?.left) // => gave undefined after 4 ms
 * console.log(failures[0]?.counterexample?.right) // => gave undefined after 3 ms
 * ```
 */
export async function checkLaws(laws: ReadonlyArray<Law>, options?: CheckOptions): Promise<LawReport> {
  const settings = settingsOf('checkLaws', options)
  const results: LawResult[] = []
  for (const law of chosen('checkLaws', laws, settings)) results.push(await law.check(settings))
  return lawReport(results, settings.seed)
}

/**
 * Declares a test for each law, with the `test` function of Jest, Vitest or `node:test`.
 *
 * A broken law fails its test, with the counterexample as the message. It throws at once on a bad argument, or if there
 * is no law to check. For a report instead of tests, use {@link checkLaws}.
 *
 * @example
 * ```ts
 * import { test } from 'node:test'
 * import { IO, makeIO } from 'polyfx/io'
 * import { functorLaws, testLaws } from 'polyfx/laws'
 * import { readerT } from 'polyfx/std'
 *
 * const F = readerT<number>()(IO)
 * const laws = functorLaws({
 *   F,
 *   make: makeIO,
 *   lower: (fa) => F.provide(fa, 42),
 *   effects: { ask: () => F.ask },
 * })
 *
 * testLaws(test, laws, { runs: 3 })
 * console.log('the first test is', laws[0]?.name) // => the first test is Functor: identity
 * ```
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
