import { bracketLaws, checkLaws, concurrentLaws, type Law, stdLaws } from 'polyfx/laws'
import {
  abandoningEitherT,
  committingEitherT,
  concurrentEitherT,
  safeEitherT,
  safeStateT,
  textbookEitherT,
  textbookStateT,
} from './support/transformers'

const about = (laws: Law[], topic: RegExp) => laws.filter(({ name }) => topic.test(name))
const shallow = (laws: Law[]) => laws.filter(({ name }) => !name.includes('stack safe'))
const failed = async (laws: Law[], runs = 5) => (await checkLaws(laws, { runs })).failures.map(({ name }) => name)

describe('an EitherT that releases nothing after a Left', () => {
  test('breaks the law of every way to release, however few programs are generated', async () => {
    expect(await failed(about(bracketLaws(textbookEitherT), /after every kind of effect/), 1)).toEqual([
      'Bracket: bracket releases after every kind of effect',
      'Bracket: bracketCase releases after every kind of effect',
      'Bracket: guarantee runs after every kind of effect',
      'Bracket: guaranteeCase runs after every kind of effect',
      'Bracket: $.bracket and $.guarantee release after every kind of effect',
    ])
  })

  test('is shown the effect and the leak', async () => {
    const [law] = about(bracketLaws(textbookEitherT), /: bracket releases after/)
    expect(String(await law!.check())).toMatchInlineSnapshot(`
     "✗ Bracket: bracket releases after every kind of effect
         law     F.bracket(open('a'), () => fa, close)
         with    fa = left(0, log)
         it      gave { _tag: "Left", left: 0 }
                 logged "opened a"
         but     "a" was opened once, and closed never
         replay  { seed: 0, runs: 25, size: 8 }"
    `)
  })

  test('is told that it is not safe for clean-up', async () => {
    const { safeFor, unsafeFor } = await checkLaws(about(bracketLaws(textbookEitherT), /^(?!Bracket: nested)/), {
      runs: 1,
    })
    expect(safeFor).toContain('raising and handling errors')
    expect(unsafeFor).toEqual(['clean-up with bracket and guarantee', 'clean-up after a cancel', 'Resource'])
  })

  test('leaks Resources', async () => {
    expect(await failed(stdLaws(textbookEitherT), 1)).toContain('Resource: use releases, wherever a cancel lands')
  })

  test('is caught with no clock too', async () => {
    const { F, make, lower, effects } = textbookEitherT
    const IO = make({ reportError: () => undefined })
    const laws = bracketLaws({ F, observe: (fa) => IO.unsafeRunSync(lower(fa)), effects: { left: effects.left } })
    expect(await failed(about(laws, /: bracket releases/))).toEqual([
      'Bracket: bracket releases after every kind of effect',
    ])
  })
})

test('an EitherT that would commit after a Left is caught', async () => {
  expect(await failed(about(bracketLaws(committingEitherT), /release/))).toEqual([
    'Bracket: a release is told Completed only if use gave a value',
  ])
})

describe('a mended EitherT passes', () => {
  test('with a bracketCase of its own', async () => {
    expect(await failed([...bracketLaws(safeEitherT), ...stdLaws(safeEitherT)], 15)).toEqual([])
  })

  test('with an onCancel that takes a Left for a cancel', async () => {
    const laws = [...about(shallow(bracketLaws(abandoningEitherT)), /^Bracket/), ...stdLaws(abandoningEitherT)]
    expect(await failed(laws, 10)).toEqual([])
  })

  test('as a Concurrent', async () => {
    const laws = about(shallow(concurrentLaws(concurrentEitherT)), /^(Async|Concurrent)/)
    expect(await failed([...laws, ...about(stdLaws(concurrentEitherT), /^(Semaphore|Queue)/)])).toEqual([])
  })
})

describe('nested maps', () => {
  test('overflow a StateT whose layers call each other', async () => {
    const { failures, unsafeFor } = await checkLaws(about(bracketLaws(textbookStateT), /nested (maps|chains)/))
    expect(failures.map(({ name }) => name)).toEqual([
      'Bracket: nested maps are stack safe',
      'Bracket: nested maps over a step are stack safe',
      'Bracket: nested chains and handlers are stack safe',
    ])
    expect(String(failures[0])).toContain('Maximum call stack size exceeded')
    expect(unsafeFor).toEqual(['effects nested to any depth'])
  })

  test('do not overflow one that puts off the call', async () => {
    expect(await failed(about(bracketLaws(safeStateT), /^Bracket/), 3)).toEqual([])
  })
})
