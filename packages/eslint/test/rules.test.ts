import { Linter } from 'eslint'
import { plugin, recommended } from 'polyfx/eslint'
import { parser } from 'typescript-eslint'
import { compile } from './lint'

/** Every sample stands in a function that is generic in `F`, and must compile: the rules are for what does. */
const sample = (code: string) => `
import { pipe } from 'fp-ts/function'
import * as t from 'io-ts'
import { type ConcurrentEffect, fn, type Kind, pipeable } from 'polyfx'
import { IO } from 'polyfx/io'
import { readerT, Ref, Resource, type StateCache } from 'polyfx/std'
import { Stream } from 'polyfx/stream'

export async function run<F, T extends Kind<F, void>>(
  F: ConcurrentEffect<F>, save: (n: number) => Kind<F, void>, load: Kind<F, number>, some: T, ok: boolean,
  file: Resource<F, string>, jobs: Kind<F, void>[], cache: StateCache<F, number>, loose: any,
) {
  const [P, R] = [pipeable(F), readerT<string>()(F)];
  ${code}
}`
const inFx = (code: string) => `return F.fx(function* ($) { ${code} })`

/** The code, a part of its one message, and the code after the suggested edit, if there is one. */
const mistakes: Record<string, Array<[code: string, message: string, mended?: string]>> = {
  'no-floating-effect': [
    ['save(1)', 'built, but never run. Return it'],
    ['IO.sleep(1)', 'never run'],
    ['R.ask', 'never run'],
    ['some', 'never run'],
    ['void save(1)', 'never run'],
    ['ok && save(1)', 'never run'],
    ['ok ? undefined : save(1)', 'never run'],
    ['(save(1), console.log())', 'never run'],
    ['const maybe = ok ? save : undefined; maybe?.(1)', 'never run'],
    ['file.use(() => load)', 'never run'],
    ['Resource.of(F, 1)', 'never run'],
    ['[1, 2].map(save)', 'Use `traverse`'],
    ['[1, 2].forEach((n) => save(n))', 'a caller that ignores it'],
    ['[1, 2].forEach(save)', 'a caller that ignores it'],
    ['[1, 2].forEach(async function (n) { return save(n) })', 'a caller that ignores it'],
    ['setTimeout(() => save(1), 10)', 'a caller that ignores it'],
    ['document.body.onclick = () => save(1)', 'a caller that ignores it'],
    ["addEventListener('click', () => save(1))", 'a caller that ignores it'],
    ['const options: { onDone?: () => void } = { onDone: () => save(1) }', 'a caller that ignores it'],
    ['return F.async(() => save(1))', 'a caller that ignores it'],
    ['Promise.resolve(1).then(save)', 'gives an effect, which is never run'],
    ['await Promise.resolve(1).then(save)', 'gives an effect, which is never run'],
    ['return F.later(() => { save(1) })', 'never run. Return it'],
    [inFx('save(1)'), 'Write `yield* $(…)`', inFx('yield* $(save(1))')],
    [inFx('void save(1)'), 'Write `yield* $(…)`', inFx('yield* $(save(1))')],
    [inFx('ok && save(1)'), 'Write `yield* $(…)`'],
    ['return F.fx(function* (_) { load })', '`yield* _(…)`', 'return F.fx(function* (_) { yield* _(load) })'],
    [inFx('$(save(1))'), 'without a `yield*`', inFx('yield* $(save(1))')],
    [inFx('$.guarantee(save(1))'), 'without a `yield*`', inFx('yield* $.guarantee(save(1))')],
    [inFx('file.hold($)'), 'without a `yield*`', inFx('yield* file.hold($)')],
    [inFx('yield* $(F.memoize(load))'), 'gives an effect, which is never run'],
  ],
  'no-await-effect': [
    ['await save(1)', '`await F.runPromise(…)`'],
    ['return await IO.of(1)', 'does not run an effect'],
    ['return await (ok ? load : Promise.resolve(1))', 'does not run an effect'],
    ['return Promise.all([1, 2].map(save))', '`Promise.all` does not run effects'],
    ['return Promise.race([fetch(""), load])', '`Promise.race` does not run effects'],
    ['for await (const job of jobs) console.log(job)', '`for await` does not run effects'],
  ],
  'no-nested-effect': [
    ['return F.later(() => save(1))', '`later` keeps this effect as a value', 'return F.defer(() => save(1))'],
    ['return IO.later(() => IO.unit)', 'Use `defer`', 'return IO.defer(() => IO.unit)'],
    ['return R.map(R.ask, () => R.unit)', 'Use `chain`', 'return R.chain(R.ask, () => R.unit)'],
    ['return F.map(load, save)', 'Use `chain`', 'return F.chain(load, save)'],
    ['return F.as(load, save(1))', 'Use `followedBy`', 'return F.followedBy(load, save(1))'],
    ['return F.handleError(load, () => load)', 'handleErrorWith', 'return F.handleErrorWith(load, () => load)'],
    ['return F.redeem(load, () => load, save)', 'redeemWith', 'return F.redeemWith(load, () => load, save)'],
    ['const { later } = F; return later(() => ok && load)', 'Use `defer`'],
    ['return F.of(load)', 'Use the effect itself'],
    ['return F.effect(async () => save(1))', '`effect` keeps this effect'],
    ['return pipe(load, P.map(save))', 'Use `chain`'],
    ['return Stream.range(F, 0, 3).map(save)', 'Use `mapEffect`'],
    ['return file.map(() => load)', 'Use `chain`'],
    ['return fn(F, function* store($, n: number) { return save(n) })', '`fn` keeps this effect'],
    [inFx('return save(1)'), 'Write `return yield* $(…)`'],
    ['const wrap = <A>(f: () => A): Kind<F, A> => F.later(f); return wrap(() => load)', '`wrap` keeps this effect'],
    // Each of these has a contextual type, but one that was inferred, or that takes anything.
    ['return F.chain(load, () => F.of(load))', '`of` keeps'],
    ['return F.struct({ a: F.of(load) })', '`of` keeps'],
    ['return F.guarantee(load, F.of(load))', '`of` keeps'],
    ['const all: Kind<F, unknown> = F.of(load)', '`of` keeps'],
    [inFx('const a = yield* $(F.of(load))'), '`of` keeps'],
  ],
  'no-nested-promise': [
    ['return F.later(async () => 1)', '`later` keeps this Promise as a value', 'return F.effect(async () => 1)'],
    ['return F.later(() => fetch(""))', 'Use `effect`', 'return F.effect(() => fetch(""))'],
    ['return F.map(load, async (n) => n)', 'Start it in `F.effect'],
    ['return F.of(fetch(""))', 'nothing waits for it'],
    ['return F.handleError(load, async () => 0)', 'nothing waits for it'],
    ['return pipe(load, P.map(async (n) => n))', 'nothing waits for it'],
    [inFx('return fetch("")'), 'Write `return yield* $(F.effect'],
  ],
}

const sound = [
  'await F.runPromise(save(1)); void F.runPromise(load); F.unsafeRunAsync(load, () => {})',
  'let job = save(1); job = save(2); ok && (job = save(3)); return job',
  'jobs.push(save(1)); jobs.shift(); jobs.reverse(); jobs.splice(0, 1); new Map().set(1, load)',
  'return F.traverse([1, 2], save)',
  'return F.tupled(...[1, 2].map(save))',
  'return F.guarantee(F.tap(load, save), F.defer(() => save(1)))',
  'return cache.observe(save)',
  'return F.runAsync(load, () => save(1))',
  'const spy = (f: (...args: any[]) => any) => f; spy(save)',
  'loose(); await loose; loose(save); return F.later(() => loose)',
  't.string; await t.string; return F.later(() => t.string)',
  'await Promise.all([1, 2].map((n) => F.runPromise(save(n))))',
  'return F.effect(async () => fetch(""))',
  'return F.later(() => ({ job: load, reply: fetch("") }))',
  'return F.later(() => ({ then(done: () => void) { done() } }))',
  'return Ref.make(F, load)',
  'return fn(F, function* store($, n: number) { return yield* $(save(n)) })',
  inFx('yield* $(save(1)); yield* $.guarantee(load); yield* file.hold($); return yield* $(load)'),
  // A type says that the nesting is meant.
  'return F.flatten(F.later(() => load))',
  'return F.later<Kind<F, number>>(() => load)',
  'const handle: Kind<F, Kind<F, number>> = F.later(() => load)',
  'const started: Kind<F, Promise<Response>> = F.later(() => fetch(""))',
  'const open = (): Resource<F, Kind<F, number>> => file.map(() => load)',
  'const open = (): Kind<F, Kind<F, number>> => F.chain(load, () => F.fx(function* () { return load }))',
  'const api: { next: () => Kind<F, Kind<F, number>> } = { next: () => F.of(load) }',
  'return F.cancellableF<void>(() => F.later(() => save(1)))',
]

const all = [...Object.values(mistakes).flatMap((cases) => cases.map(([code]) => code)), ...sound]
let lint: ReturnType<typeof compile>
beforeAll(() => void (lint = compile(all.map(sample))))

describe.each(Object.entries(mistakes))('%s', (rule, cases) => {
  test.each(cases.map(([code, message, mended]) => ({ code, message, mended })))('finds: $code', (it) => {
    const source = sample(it.code)
    const { typeErrors, problems } = lint(source)
    expect(typeErrors).toEqual([])
    expect(problems).toMatchObject([{ ruleId: `polyfx/${rule}`, message: expect.stringContaining(it.message) }])
    const edits = (problems[0]?.suggestions ?? []).map(({ fix: { range, text } }) => {
      return source.slice(0, range[0]) + text + source.slice(range[1])
    })
    expect(edits).toEqual(it.mended ? [sample(it.mended)] : [])
  })
})

test.each(sound)('lets be: %s', (code) => expect(lint(sample(code))).toEqual({ typeErrors: [], problems: [] }))

test('every rule is recommended, and tested here', () => {
  expect(Object.keys(plugin.rules)).toEqual(Object.keys(mistakes))
  expect(Object.keys(recommended.rules)).toEqual(Object.keys(mistakes).map((rule) => `polyfx/${rule}`))
})

test('without type information it says what to set, and it leaves JavaScript alone', () => {
  const lint = (config: Linter.Config, file: string) => new Linter().verify('run()', [config, recommended], file)
  for (const config of [{}, { languageOptions: { parser } }]) {
    expect(() => lint(config, 'a.ts')).toThrow(/polyfx\/no-floating-effect needs type information.*projectService/)
  }
  expect(lint({}, 'a.js')).toEqual([])
})
