import { inspect } from 'node:util'
import * as fc from 'fast-check'
import { left, right } from 'fp-ts/Either'
import * as O from 'fp-ts/Option'
import { fromFpTs, makeEffect, makeFunctor, type Runtime } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'
import {
  applicativeLaws,
  asyncLaws,
  bracketLaws,
  checkLaws,
  concurrentEffectLaws,
  concurrentLaws,
  effectLaws,
  functorLaws,
  type Law,
  monadDeferLaws,
  monadErrorLaws,
  monadLaws,
  testLaws,
} from 'polyfx/laws'
import type { Eff, Instance } from '../src/erased'
import { concurrent, lineage } from '../src/classes'
import { build, print, Programs } from '../src/programs/program'
import { defaultErrors } from '../src/programs/variables'
import { summary } from '../src/runner/observation'
import { runTimed } from '../src/runner/run-timed'
import { equationSource } from '../src/runner/source'
import { show } from '../src/show'

const make = makeIO
const names = (laws: Law[]) => laws.map(({ name }) => name)
const only = (laws: Law[], ...wanted: string[]) => laws.filter(({ name }) => wanted.includes(name))
const OptionK = fromFpTs(O.Monad)

describe('the suites', () => {
  const all = names(concurrentEffectLaws({ make }))

  test('no two laws share a name', () => {
    expect(new Set(all).size).toBe(all.length)
    expect(all.length).toBeGreaterThan(250)
  })

  test('each holds the laws of its class and its parents, and no others', () => {
    const line = [
      functorLaws({ make }),
      applicativeLaws({ make }),
      monadLaws({ make }),
      monadErrorLaws({ make }),
      bracketLaws({ make }),
      monadDeferLaws({ make }),
      asyncLaws({ make }),
      concurrentLaws({ make }),
    ]
    const classes = ['Functor', 'Applicative', 'Monad', 'MonadError', 'Bracket', 'MonadDefer', 'Async', 'Concurrent']
    const of = (wanted: string[]) => all.filter((name) => wanted.includes(name.split(':')[0]!))
    line.forEach((laws, index) => expect(names(laws)).toEqual(of(classes.slice(0, index + 1))))
    expect(names(effectLaws({ make }))).toEqual(of([...classes.slice(0, -1), 'Effect']))
  })

  test('every member that is not a primitive has a law that holds it to its derivation', () => {
    const primitives = 'URI isEffect of chain throwError handleErrorWith uncancellable onCancel wait unsafeFiber'
    const onlyOnIO = ['unsafeRunSync', 'unsafeRunTimed']
    const unchecked = Object.keys(IO).filter(
      (key) => !all.some((name) => name.endsWith(` ${key} matches its derivation`)),
    )
    expect(unchecked.sort()).toEqual([...primitives.split(' '), ...onlyOnIO].sort())
  })

  test('an Effect that cannot be cancelled passes its own suite', async () => {
    const laws = effectLaws({ make: (runtime) => makeEffect({ ...IO, ...makeIO(runtime) }, runtime) })
    expect(
      (
        await checkLaws(
          laws.filter(({ name }) => !name.includes('stack safe')),
          { runs: 3 },
        )
      ).failures.join('\n'),
    ).toBe('')
  })

  test('a MonadDefer can be observed by running it, and its failures may be thrown', async () => {
    const laws = monadDeferLaws({ F: IO, observe: makeIO({ reportError: () => undefined }).unsafeRunSync })
    expect((await checkLaws(laws, { runs: 3 })).failures.join('\n')).toBe('')
  })

  test('the suite of a lower class still cancels an instance that can wait', async () => {
    const leaky = (runtime: Runtime) => ({
      ...makeIO(runtime),
      uncancellable: ((body) => body((fa) => fa)) as typeof IO.uncancellable,
    })
    const report = await checkLaws(only(bracketLaws({ make: leaky }), 'Bracket: a mask hides onCancel'))
    expect(report.failures[0]?.counterexample?.cancelledAt).toBe(0.125)
  })
})

describe('a report', () => {
  const careless = (runtime: Runtime): typeof IO => ({
    ...makeIO(runtime),
    guarantee: (fa, finalizer) => IO.guaranteeCase(fa, (end) => IO.when(end._tag !== 'Cancelled', finalizer)),
  })
  const laws = only(
    concurrentEffectLaws({ make: careless }),
    'Functor: identity',
    'Bracket: guarantee from bracketCase',
  )

  test('shows the law, the smallest programs, both outcomes and the seed', async () => {
    const report = await checkLaws(laws, { seed: 3 })
    expect(report.ok).toBe(false)
    expect(String(report)).toMatchInlineSnapshot(`
     "✗ Bracket: guarantee from bracketCase
         law     F.guarantee(fa, fb) ≡ F.bracketCase(F.unit, () => fa, () => fb)
         with    fa = F.sleep(1)
                 fb = F.map(F.unit, () => log(0))
         when    cancelled at 0.125 ms
         left    was cancelled after 0.125 ms
         right   was cancelled after 0.125 ms
                 logged 0 at 0.125 ms
         replay  { seed: 3, runs: 25, size: 8 }

     ✓ Functor           1 of 1
     ✗ Bracket           0 of 1

     1 of 2 laws failed (seed 3)."
    `)
    expect(inspect(report)).toBe(String(report))
  })

  test('is the same for the same seed', async () => {
    const text = async (seed: number) => JSON.stringify(await checkLaws(laws, { seed }))
    expect(await text(1)).toBe(await text(1))
    expect(new Set(await Promise.all([1, 2, 3, 4].map(text))).size).toBeGreaterThan(1)
  })

  test('counts the runs, and says so when all is well', async () => {
    const some = only(monadLaws({ make }), 'Monad: associativity', 'Monad: fx is stack safe')
    const report = await checkLaws(some, { runs: 7 })
    expect(report.results.map(({ runs }) => runs)).toEqual([7, 1])
    expect(String(report)).toBe('✓ Monad             2 of 2\n\nAll 2 laws hold (seed 0).')
  })

  test('testLaws declares a test for each law, and a broken one rejects with its counterexample', async () => {
    const declared = new Map<string, () => Promise<void>>()
    testLaws((name, body) => declared.set(name, body), laws)
    expect([...declared.keys()]).toEqual(names(laws))
    await expect(declared.get('Functor: identity')!()).resolves.toBeUndefined()
    await expect(declared.get('Bracket: guarantee from bracketCase')!()).rejects.toThrow('cancelled at 0.125 ms')
  })

  test('an equation prints by the names that it was written with', () => {
    const compiled = '({ F, left: left2 }) => [\n  F.of(\n left2(void 0)\n ),\n  F.of([1, 2])\n]'
    expect(equationSource(compiled, '≡')).toBe('F.of(left(undefined)) ≡ F.of([1, 2])')
    expect(equationSource('function (a) { return a }', '≡')).toBe('function (a) { return a }')
  })
})

describe('generated programs', () => {
  const forms = lineage(concurrent).flatMap((typeclass) => typeclass.forms)
  const samples = fc.sample(new Programs(forms, defaultErrors, 8), { seed: 1, numRuns: 300 })

  test('use every form', () => {
    const used = (program: (typeof samples)[number]): unknown[] => [program.form, ...program.children.flatMap(used)]
    expect(new Set(samples.flatMap(used)).size).toBe(forms.length)
  })

  test('do what their printed code does', async () => {
    const subject = { make: make as unknown as (runtime: Runtime) => Instance }
    const [boom, bang] = defaultErrors
    for (const program of samples) {
      const pasted = new Function('{ F, log, runtime, left, right, boom, bang }', `return ${print(program)}`)
      const options = { cancelAt: program.n }
      const fromCode = await runTimed(subject, (world) => pasted({ ...world, left, right, boom, bang }) as Eff, options)
      expect(summary(fromCode)).toBe(summary(await runTimed(subject, (world) => build(program, world), options)))
    }
  })
})

describe('equality', () => {
  class Hidden {
    readonly #secret: number
    constructor(secret: number) {
      this.#secret = secret
    }
    get secret() {
      return this.#secret
    }
  }
  const cycle = (n: number) => {
    const node: Record<string, unknown> = { n }
    return Object.assign(node, { self: node })
  }
  const makers: Array<(n: number) => unknown> = [
    (n) => new Map([[1, n]]),
    (n) => new Set([n]),
    (n) => new Date(n),
    (n) => new Uint8Array([n]),
    (n) => new RegExp(`a{${n}}`),
    (n) => new Error(`${n}`),
    (n) => new Error('outer', { cause: n }),
    (n) => Object.assign(new Error('same'), { code: n }),
    (n) => Object.assign(Object.create(null), { n }),
    (n) => ({ [Symbol.for('key')]: n }),
    (n) => BigInt(n),
    cycle,
  ]

  test.each(makers.map((maker) => [String(maker), maker]))('looks inside %s', (_, maker) => {
    expect(show(maker(1))).toBe(show(maker(1)))
    expect(show(maker(1))).not.toBe(show(maker(2)))
  })

  test('tells apart what only looks alike', () => {
    const alike = [1, '1', 1n, [1], undefined, 'undefined', defaultErrors[0], new Error('boom'), new TypeError('boom')]
    const opaque = [() => 1, () => 1, new Hidden(1), new Hidden(2), Promise.resolve(1), Promise.resolve(2)]
    expect(new Set([...alike, ...opaque].map((value) => show(value))).size).toBe(alike.length + opaque.length)
  })

  test('takes no notice of the order of keys', () => {
    expect(show({ a: 1, b: 2 })).toBe(show({ b: 2, a: 1 }))
  })
})

describe('bad input', () => {
  const given = (subject: unknown) => subject as never
  const observe = OptionK.fix

  test.each<[() => unknown, string]>([
    [() => concurrentEffectLaws(given(IO)), 'concurrentEffectLaws: expected { make }'],
    [() => concurrentEffectLaws(given(undefined)), 'concurrentEffectLaws: expected { make }'],
    [() => concurrentEffectLaws(given({ make: () => undefined })), 'make must give an interpreter, but gave nothing'],
    [() => concurrentLaws(given({ F: IO, observe })), 'concurrentLaws: expected { make } or { F, make, lower }'],
    [() => concurrentLaws(given({ F: IO, make })), 'expected { make } or { F, make, lower }'],
    [() => monadLaws(given({ F: OptionK })), 'or { F, observe }'],
    [() => monadErrorLaws(given({ F: OptionK, observe })), 'the instance lacks throwError, handleErrorWith'],
    [() => monadLaws(given({ F: O.Monad, observe })), 'Make it with a builder or fromFpTs'],
    [() => monadLaws(given({ F: OptionK, observe, effects: { none: O.none } })), 'the sample none must be a function'],
    [
      () => monadLaws(given({ F: OptionK, observe, effects: { none: () => 1 } })),
      'the sample none must give an effect',
    ],
    [() => monadLaws({ F: OptionK, observe, errors: [] }), 'errors must be an array of at least one error'],
    [() => monadLaws({ F: OptionK, observe, timeout: NaN }), 'timeout must be a positive number'],
    [() => functorLaws({ F: makeFunctor(OptionK), observe }), 'a Functor cannot make an effect'],
    [() => testLaws(given(monadLaws({ make })), given(test)), "testLaws: expected your test runner's `test` function"],
  ])('%s throws', (misuse, message) => {
    expect(misuse).toThrow(message)
  })

  test('checkLaws rejects what could only pass for want of a check', async () => {
    await expect(checkLaws([])).rejects.toThrow('checkLaws: there are no laws to check')
    await expect(checkLaws(given(monadLaws))).rejects.toThrow(TypeError)
    await expect(checkLaws(monadLaws({ make }), { runs: 0 })).rejects.toThrow('runs must be a whole number from 1 up')
    await expect(checkLaws(monadLaws({ make }), { seed: 0.5 })).rejects.toThrow('seed must be a whole number')
  })
})
