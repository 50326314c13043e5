import { Linter } from 'eslint'
import { plugin, recommended } from 'polyfx/eslint'
import { parser } from 'typescript-eslint'
import { compile } from './lint'

/** Every sample stands in a function that is generic in `F`, and must compile: the rules are for what does. */
const sample = (code: string) => `
import { pipe } from 'fp-ts/function'
import * as t from 'io-ts'
import assert from 'node:assert'
import { type ConcurrentEffect, fn, type Kind, pipeable } from 'polyfx'
import { IO } from 'polyfx/io'
import { readerT, Ref, Resource, type StateCache } from 'polyfx/std'
import { Stream } from 'polyfx/stream'

export async function run<F, T extends Kind<F, void>>(
  F: ConcurrentEffect<F>, save: (n: number) => Kind<F, void>, load: Kind<F, number>, some: T, ok: boolean,
  file: Resource<F, string>, jobs: Kind<F, void>[], cache: StateCache<F, number>, loose: any,
  open: Kind<F, boolean>, allowed: (n: number) => Kind<F, boolean>, maybe: Kind<F, boolean> | undefined,
  find: () => Kind<F, string | undefined>,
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
    ['const act = ok ? save : undefined; act?.(1)', 'never run'],
    ['file.use(() => load)', 'never run'],
    ['Resource.of(F, 1)', 'never run. It is a Resource'],
    [inFx('Stream.from(F, [1]).map(String)'), 'never run. It is a Stream'],
    ['throw F.throwError(1)', 'throws the effect itself'],
    [inFx('throw $(F.throwError(1))'), 'throws the effect itself'],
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
    ['for await (const job of jobs) loose(job)', '`for await` does not run effects'],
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
  'no-truthy-effect': [
    ['if (open) return', 'always truthy. Run it first'],
    ['if (load) return', 'always truthy'],
    ['if (some) return', 'always truthy'],
    ['if (IO.of(false)) return', 'always truthy'],
    ['while (allowed(1)) break', 'always truthy'],
    ['do break; while (open)', 'always truthy'],
    ['for (; open; ) break', 'always truthy'],
    ['return open ? 1 : 2', 'always truthy'],
    ['return !open', 'always truthy'],
    ['return open && 1', 'always truthy'],
    ['return find() || "nobody"', 'always truthy'],
    ['return Boolean(open)', 'always truthy'],
    ['assert(open)', 'always truthy'],
    ['if (!open) throw new Error("closed")', 'always truthy'],
    ['if (!save(1)) throw new Error("not saved")', 'always truthy'],
    ['if (ok && (loose || open)) return', 'always truthy'],
    ['if ((ok && open) || loose) return', 'always truthy'],
    ['if (ok ? open : false) return', 'always truthy'],
    ['const may = allowed(1); if (may) return', 'always truthy'],
    ['let may = allowed(1); may = open; if (may) return', 'always truthy'],
    ['const door = { open }; if (door.open) return', 'always truthy'],
    ['return ({ shut }: { shut: IO<boolean> }) => !shut', 'always truthy'],
    ['return (ref: Ref<F, boolean>) => !ref.get', 'always truthy'],
    ['class Door { open = open; shut() { return !this.open } }', 'always truthy'],
    ['const may = fn(F, function* () { return true }); if (may()) return', 'always truthy'],
    ['const may = (n: number): IO<boolean> => (n ? may(n - 1) : IO.of(ok)); if (may(1)) return', 'always truthy'],
    ['return find() === undefined', 'compares the effect'],
    ['return null != find()', 'compares the effect'],
    ['switch (find()) { case undefined: return }', 'compares the effect'],
    ['return [1].filter(allowed)', '`filter` does not run the effect'],
    ['return [1].some((n) => n > 0 && allowed(n))', '`some` does not run'],
    ['return [1].findLastIndex(function (n) { return allowed(n) })', '`findLastIndex` does not run'],
    [inFx('return [1].every((n) => allowed(n))'), '`every` does not run'],
    [inFx('if (open) return'), 'Write `yield* $(…)`', inFx('if (yield* $(open)) return')],
    [inFx('return !allowed(1)'), 'Write `yield* $(…)`', inFx('return !(yield* $(allowed(1)))')],
    [inFx('return open ? 1 : 2'), 'Write `yield* $(…)`', inFx('return (yield* $(open)) ? 1 : 2')],
    [inFx('return find() == null'), 'Write `yield* $(…)`', inFx('return (yield* $(find())) == null')],
  ],
  'no-stringified-effect': [
    ['return `got ${load}`', 'not of its result. Run it first'],
    ['return `got ${maybe}`', 'makes text of the effect'],
    ['console.log(`got ${IO.of(1)}`)', 'makes text of the effect'],
    ['throw new Error(`no ${find()}`)', 'makes text of the effect'],
    ['return "got " + load', 'makes text of the effect'],
    ['let text = ""; text += load', 'makes text of the effect'],
    ['return String(load)', 'makes text of the effect'],
    ['return load.toString()', 'makes text of the effect'],
    ['return ["got", load].join(" ")', 'makes text of the effect'],
    ['return [1, 2].map(allowed).join()', 'Run them with `traverse`'],
    ['return JSON.stringify(load)', '`JSON.stringify` writes the effect'],
    ['return JSON.stringify({ all: [IO.of(1)] }, null, 2)', '`JSON.stringify` writes the effect'],
    ['return JSON.stringify(jobs)', 'Run them with `traverse`'],
    [inFx('return `got ${load}`'), 'Write `yield* $(…)`', inFx('return `got ${yield* $(load)}`')],
    [inFx('return load.toString()'), 'Write `yield* $(…)`', inFx('return (yield* $(load)).toString()')],
    [inFx('JSON.stringify({ load })'), 'Write `yield* $(…)`', inFx('JSON.stringify({ load: yield* $(load) })')],
  ],
  'no-logged-effect': [
    ['console.log(load)', 'logs the effect, not its result'],
    ['console.error("got", { n: load })', 'logs the effect'],
    ['console.table(jobs)', 'Run them with `traverse`'],
    [inFx('console.log(file)'), 'It is a Resource'],
    ['const out = console; out.warn(load)', 'logs the effect'],
    ['loose.log.info({ load }, "loaded")', 'logs the effect'],
    ['interface AppLogger { debug<A>(a: A): void }; return (to?: AppLogger) => to?.debug(load)', 'logs the effect'],
    [inFx('console.log(load)'), 'Write `yield* $(…)`', inFx('console.log(yield* $(load))')],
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
  'const opened = (): Resource<F, Kind<F, number>> => file.map(() => load)',
  'const opened = (): Kind<F, Kind<F, number>> => F.chain(load, () => F.fx(function* () { return load }))',
  'const api: { next: () => Kind<F, Kind<F, number>> } = { next: () => F.of(load) }',
  'return F.cancellableF<void>(() => F.later(() => save(1)))',
  // These ask whether there is an effect, or choose one.
  'if (maybe) return maybe; return [!maybe, maybe === undefined, maybe ?? open, maybe || open, open ?? maybe]',
  'return [ok && load, ok ? load : open, (ok && load) || open, (ok ? load : undefined) || open, load === loose]',
  'let job: IO<void> | undefined = IO.unit; if (job) job = undefined',
  'const job = ok && open; if (job) return job',
  'return [maybe].filter((job) => job).concat([open].filter(Boolean))',
  'return [1].filter((n) => (n ? maybe : undefined))',
  'let job!: IO<void>; return () => job || (job = IO.unit)',
  'class Lazy { job!: IO<void>; get() { if (!this.job) this.job = IO.unit } }',
  'const job: IO<void> = loose; if (job || (loose as IO<void>)) return',
  'if (!load) throw new TypeError("No effect"); if (some == null) { throw new TypeError("No effect") }; assert(file)',
  'const own = { filter: (test: typeof allowed) => test(1) }; return own.filter(allowed)',
  inFx('if (yield* $(open)) console.log(`${yield* $(load)}`, yield* $(load))'),
  // These know what to do with an effect.
  'const sql = (_: TemplateStringsArray, ...parts: unknown[]) => parts; return sql`select ${load}`',
  'return (named: Kind<F, void> & { toString(): string }) => `${named}` + named.toString()',
  'return (tree: Kind<F, void> & { op: "read" }) => JSON.stringify(tree)',
  'return JSON.stringify({ load }, (key, value) => (key === "load" ? undefined : value))',
  'return (given: string | IO<string>) => `Expected a name, but got ${given}`',
  'if (!ok) throw new Error(`Expected an effect, but got ${load}`)',
  'const made = save(1); if (!ok) throw new TypeError(`Expected an effect, but got ${String(made)}`)',
  'const logger = { trace: <A>(name: string, fa: Kind<F, A>) => fa }; return logger.trace("load", load)',
  'loose.catalog.info(load); console.log(save, jobs.length, F.isEffect(load))',
]

/** With `noUncheckedIndexedAccess` off, the type of each of these says that the effect is there. It may not be. */
const lookups = [
  'if (jobs[0]) return',
  'const [first] = jobs; const last = jobs[1]; return [!first, last === undefined]',
  'const table: Record<string, IO<boolean>> = {}; const { a } = table; return [!a, !table.b, !table["c"]]',
  'const at = (n: number) => jobs[n]; return [!at(0), [0].filter(at), [0].map(at).filter((job) => job)]',
  'let job = save(0); for (let n = 0; job; n++) job = jobs[n]',
  'for (const job of jobs) if (job) return',
  'const next = { job: jobs[0], get last() { return jobs[1] } }; return [!next.job, !next.last]',
]

const refused = ['return load === 1', 'return load > 1', 'switch (open) { case true: }', 'return load + 1']
const twice = 'return [`${load} of ${load}`, load < load]'

const all = [...Object.values(mistakes).flatMap((cases) => cases.map(([code]) => code)), ...sound]
const lax = { noUncheckedIndexedAccess: false }
let lint: ReturnType<typeof compile>
beforeAll(() => void (lint = compile([...all, ...lookups, ...refused, twice].map(sample), lax)))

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

test.each([...sound, ...lookups])('lets be: %s', (code) =>
  expect(lint(sample(code))).toEqual({ typeErrors: [], problems: [] }),
)

test.each(refused)('needs no rule for what the compiler refuses: %s', (code) =>
  expect(lint(sample(code)).typeErrors).toHaveLength(1),
)

test('each effect of a template or a comparison is reported', () =>
  expect(lint(sample(twice)).problems.map(({ messageId }) => messageId)).toEqual([
    'text',
    'text',
    'compared',
    'compared',
  ]))

test('without strictNullChecks any effect may be missing, so a test of one is let be', () => {
  const source = `interface HKT<F, A> { _URI: F; _A: A }
    declare const find: (name: string) => HKT<'Job', boolean> | undefined
    export const found = [!find('a'), ['a'].filter(find), String(find('a'))]`
  const { problems } = compile([source], { strict: false, lib: ['lib.es5.d.ts'], types: [] })(source)
  expect(problems).toMatchObject([{ ruleId: 'polyfx/no-stringified-effect' }])
})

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
