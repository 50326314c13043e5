import { CancelledError, makeEffect, type Runtime, TimeoutError } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'
import {
  bracketLaws,
  checkLaws,
  concurrentEffectLaws,
  concurrentLaws,
  type Law,
  monadLaws,
  stdLaws,
  testLaws,
} from 'polyfx/laws'
import { brokenOverrides, brokenPrimitives } from './support/broken-instances'

const make = makeIO
const named = (laws: Law[], ...names: string[]) => laws.filter(({ name }) => names.includes(name))
const shallow = (laws: Law[]) => laws.filter(({ name }) => !name.includes('stack safe'))
const broken = (fault: string) => [...brokenPrimitives, ...brokenOverrides].find(([name]) => name === fault)![2]
const changed = (members: Partial<typeof IO>) => (runtime: Runtime) => ({ ...makeIO(runtime), ...members })

describe('the sorts of law', () => {
  const laws = concurrentEffectLaws({ make })

  test('divide a suite, and only picks one', () => {
    const sorts = ['safety', 'cancel-points', 'conventions'] as const
    const declared = sorts.map((only) => {
      const names: string[] = []
      testLaws((name) => names.push(name), laws, { only })
      return names
    })
    expect(declared.flat().sort()).toEqual(laws.map(({ name }) => name).sort())
    expect(declared[0]).toContain('Bracket: bracket releases, wherever a cancel lands')
    expect(declared[1]).toContain('Concurrent: nested timeouts lose no result')
    expect(declared[2]).toContain('Async: a sleep of NaN fails')
  })

  test('a law of safety that fails only by a last step is a matter of cancel points', async () => {
    const identity = named(bracketLaws({ make: broken('map is a cancel point') }), 'Functor: identity')
    const { failures, unsafeFor } = await checkLaws(identity)
    expect(failures.map(({ sort }) => sort)).toEqual(['cancel-points'])
    expect(String(failures[0])).toContain('sort    cancel-points')
    expect(unsafeFor).not.toContain('map')
    expect((await checkLaws(identity, { only: 'safety' })).ok).toBe(true)
  })

  test('one that fails only by a report is a matter of conventions', async () => {
    const chatty = changed({ flatten: (ffa) => IO.followedBy(IO.reportError('flatten'), IO.flatten(ffa)) })
    const law = named(monadLaws({ make: chatty }), 'Monad: flatten matches its derivation')
    expect((await checkLaws(law, { runs: 5 })).failures.map(({ sort }) => sort)).toEqual(['conventions'])
    expect((await checkLaws(law, { runs: 5, only: 'safety' })).ok).toBe(true)
  })

  test('a small difference does not hide a grave one', async () => {
    const both = changed({
      flatten: (ffa) => IO.followedBy(IO.reportError('flatten'), IO.attempt(IO.flatten(ffa))) as never,
    })
    const law = named(monadLaws({ make: both }), 'Monad: flatten matches its derivation')
    expect((await checkLaws(law)).failures.map(({ sort }) => sort)).toEqual(['safety'])
  })

  test.each([
    ['a mask does not mask', 'Bracket: a mask runs to its end, wherever a cancel lands'],
    ['onCancel never runs', 'Bracket: $.bracket releases, wherever a cancel lands'],
    ['bracket can be cancelled in acquire', 'Bracket: bracket releases, wherever a cancel lands'],
  ])('safety alone catches that %s', async (fault, name) => {
    const report = await checkLaws(named(bracketLaws({ make: broken(fault) }), name), { only: 'safety' })
    expect(String(report.failures[0])).toMatch(/cancelled at \d ms, before step \d+.*opened once, and closed never/s)
  })

  test("a law of one's own counts as one of safety", async () => {
    const own: Law = { name: 'Mine: holds', check: laws[0]!.check }
    expect((await checkLaws([own], { only: 'safety', runs: 1 })).results).toHaveLength(1)
    await expect(checkLaws([own], { only: 'conventions' })).rejects.toThrow(
      "no laws to check of the sort 'conventions'",
    )
  })
})

test('no law compares the text of a message', async () => {
  const reword = (error: unknown) =>
    error instanceof CancelledError || error instanceof TimeoutError ? Object.assign(error, { message: 'mine' }) : error
  const reworded = changed({
    fork: (fa) =>
      IO.map(IO.fork(fa), ({ join, cancel, outcome }) => ({ join: IO.mapError(join, reword), cancel, outcome })),
    timeout: (fa, ms) => IO.mapError(IO.timeout(fa, ms), reword),
  })
  const laws = concurrentLaws({ make: reworded }).filter(({ name }) => /fork|join|timeout/.test(name))
  expect((await checkLaws(shallow(laws))).failures.join('\n')).toBe('')
})

describe('what a report says that an instance is safe for', () => {
  test('leaves out what was not checked, and says so', async () => {
    const report = await checkLaws(shallow(bracketLaws({ make })).concat(monadLaws({ make })), {
      runs: 1,
      only: 'safety',
    })
    expect(String(report).split('\n\n')[1]).toMatchInlineSnapshot(`
     "Safe for      map
                   ap, tupled and traverse
                   chain, fx and loops
                   raising and handling errors
                   clean-up with bracket and guarantee
                   clean-up after a cancel
     Not checked   effects nested to any depth
                   Resource
                   code that counts on a cancel to drop no result
                   code that counts on polyfx's error names and reports"
    `)
  })

  test('is nothing that a missing law would have shown', async () => {
    const laws = monadLaws({ make }).filter(({ name }) => name !== 'Monad: associativity')
    expect((await checkLaws(laws, { runs: 1 })).safeFor).toEqual(['map', 'ap, tupled and traverse'])
  })

  test('is nothing about cancels if the kit could not cancel', () => {
    const laws = bracketLaws({ F: IO, observe: IO.unsafeRunSync })
    expect(laws.filter(({ name }) => name.includes('wherever a cancel lands'))).toEqual([])
  })

  test('covers std only with stdLaws', async () => {
    expect((await checkLaws(stdLaws({ make }))).safeFor).toEqual([
      'Resource',
      'Semaphore.withPermit',
      'Queue',
      'Semaphore.acquire and Resource.cancellable',
    ])
  })
})

test('bad options and subjects are named', async () => {
  const laws = monadLaws({ make })
  await expect(checkLaws(laws, { only: 'safe' as never })).rejects.toThrow(
    "checkLaws: only must be one of 'safety', 'cancel-points', 'conventions', but is safe",
  )
  await expect(checkLaws(laws, { hungAfter: 0 })).rejects.toThrow('hungAfter must be a positive number')
  expect(() => stdLaws({ F: IO, observe: IO.unsafeRunSync } as never)).toThrow('stdLaws: expected { make } or')
  expect(() => stdLaws({ make: (runtime) => makeEffect({ ...makeIO(runtime) }, runtime) })).toThrow(
    'stdLaws: make must give an interpreter whose runs can be cancelled',
  )
})
