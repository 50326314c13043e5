import * as O from 'fp-ts/Option'
import * as RA from 'fp-ts/ReadonlyArray'
import * as T from 'fp-ts/Task'
import { fromFpTs, type Kind, makeMonad } from 'polyfx'
import { concurrentEffectLaws, type Law, monadLaws } from 'polyfx/laws'
import { brokenOverrides, brokenPrimitives, runaways } from './support/broken-instances'

async function failureOf(laws: Law[], name: string): Promise<string> {
  const result = await laws.find((law) => law.name === name)!.check()
  expect(result.ok).toBe(false)
  return String(result)
}

test.each([...brokenPrimitives, ...brokenOverrides])('%s: caught by "%s"', async (_, name, make) => {
  expect(await failureOf(concurrentEffectLaws({ make }), name)).toContain(`✗ ${name}`)
})

test.each(runaways)('%s: "%s" fails, and the run goes on', async (_, name, make, says) => {
  expect(await failureOf(concurrentEffectLaws({ make }), name)).toContain(says)
})

describe('simple instances', () => {
  const TaskK = fromFpTs(T.Monad)
  const observe = (fa: Kind<'Task', unknown>) => TaskK.fix(fa)()

  test("fp-ts's own ap of Task overlaps, which ap from chain catches", async () => {
    const laws = monadLaws({
      F: { ...TaskK, ap: (fab, fa) => TaskK.lift(T.ApplyPar.ap(TaskK.fix(fab), TaskK.fix(fa))) } satisfies typeof TaskK,
      observe,
      effects: { logsLate: (n, log) => TaskK.lift(() => Promise.resolve(n).then(Number).then(log)) },
    })
    expect(await failureOf(laws, 'Monad: ap from chain')).toContain('logsLate(')
  })

  test('a chain that keeps only the first value needs many values to be caught', async () => {
    const { URI, of, chain, lift, fix } = fromFpTs(RA.Monad)
    const F = makeMonad({ URI, of, chain: (fa, f) => chain(lift(fix(fa).slice(0, 1)), f) })
    const laws = monadLaws({ F, observe: fix, manyValued: { two: (n) => lift([n, n + 1]) } })
    expect(await failureOf(laws, 'Monad: right identity')).toContain('fa = two(0, log)')
  })

  test('a Task that never resolves is hung after the timeout', async () => {
    const laws = monadLaws({ F: { ...TaskK, flatten: () => TaskK.lift(T.never) }, observe, timeout: 20 })
    expect(await failureOf(laws, 'Monad: flatten matches its derivation')).toContain('hung for 20 real ms')
  })

  test('an observe that sees nothing is caught', async () => {
    const laws = monadLaws({ F: fromFpTs(O.Monad), observe: () => undefined })
    expect(await failureOf(laws, 'Monad: different values can be told apart')).toContain('F.of(1) ≢ F.of(2)')
  })

  test('an observe that does not run the effect fails, and does not pass for want of a difference', async () => {
    expect(await failureOf(monadLaws({ F: TaskK, observe: TaskK.fix }), 'Monad: left identity')).toContain(
      '[Function #',
    )
  })
})
