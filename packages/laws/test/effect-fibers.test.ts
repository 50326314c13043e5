import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CancelledError, type Kind } from 'polyfx'
import { IO } from 'polyfx/io'
import { checkLaws, concurrentLaws, type LawReport, stdLaws } from 'polyfx/laws'
import { effectFibers, interruptSelf } from './support/effect-fibers'

describe("an instance over Effect's own fibers", () => {
  let report: LawReport
  beforeAll(async () => {
    // The stack laws of the higher classes take as long as all the rest, and test only Effect's own run loop.
    const laws = concurrentLaws(effectFibers).filter(
      ({ name }) => !/^(MonadDefer|Async|Concurrent).*stack safe/.test(name),
    )
    report = await checkLaws([...laws, ...stdLaws(effectFibers)], { runs: 2 })
  }, 240_000)

  test('keeps every law of safety and every convention', () => {
    expect(report.failures.filter(({ sort }) => sort !== 'cancel-points').join('\n')).toBe('')
  })

  test('is caught dropping results, items and permits', () => {
    expect(report.failures.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'Bracket: a cancel does not drop the result of a mask as it ends',
        'Concurrent: nested timeouts lose no result',
        'Resource: cancellable drops nothing that it has acquired',
        'Semaphore: a cancelled acquire drops no permit',
        'Queue: a cancelled take drops no item',
      ]),
    )
  })

  test('is told what it is safe for, in the words that the docs show', () => {
    expect(report.safeFor).toEqual(expect.arrayContaining(['Resource', 'Semaphore.withPermit']))
    expect(report.unsafeFor).toContain('Queue')
    const page = readFileSync(join(__dirname, '../README.md'), 'utf8')
    expect(page).toContain(String(report).split('\n\n').at(-2))
  })
})

describe('a child that cancels itself', () => {
  const { F, lower } = effectFibers
  const run = (fa: Kind<'Effect', unknown>) => IO.runPromise(lower(fa))

  test('is released after, and does not make memoize loop', async () => {
    const laws = concurrentLaws({ ...effectFibers, effects: { interruptSelf: () => interruptSelf } })
    const report = await checkLaws(
      laws.filter(({ name }) => name.includes('kind of effect')),
      { runs: 1 },
    )
    expect(report.results.map(String)).toContain('✓ Concurrent: memoize does not loop on any kind of effect')
    expect(report.failures.join('\n')).toBe('')
  })

  test('shows up a memoize that starts it again and again', async () => {
    const again = <A>(fa: Kind<'Effect', A>): Kind<'Effect', A> =>
      F.chain(F.fork(fa), (fiber) =>
        F.chain(fiber.outcome, (end) => (end._tag === 'Cancelled' ? again(fa) : fiber.join)),
      )
    const looping: typeof F = { ...F, memoize: (fa) => F.of(again(fa)) }
    const laws = concurrentLaws({ ...effectFibers, F: looping, effects: { interruptSelf: () => interruptSelf } })
    const result = await laws.find(({ name }) => name.includes('memoize does not loop'))!.check()
    expect(result.counterexample).toMatchObject({
      inputs: { sa: 'interruptSelf(0, log)' },
      left: expect.stringContaining('ran without end'),
    })
  })

  test.each<[string, Kind<'Effect', unknown>]>([
    ['memoize', F.flatten(F.memoize(interruptSelf))],
    ['parTraverse', F.parTraverse([F.of(1), interruptSelf, F.never], (fa) => fa)],
    ['race', F.race(interruptSelf, interruptSelf)],
    ['timeout', F.timeout(interruptSelf, 60_000)],
  ])('fails %s with a CancelledError', async (_, program) => {
    await expect(run(program)).rejects.toBeInstanceOf(CancelledError)
  })
})
