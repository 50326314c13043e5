import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import * as t from 'io-ts'
import { IO } from 'polyfx/io'
import { decode, type DecodeError } from 'polyfx/io-ts'
import { raise } from '../../../test/support/harness'
import { failureOf } from './support'

const zeros = new Array<unknown>(10_000).fill(0)
const refusal = (codec: t.Mixed, value: unknown) => failureOf<DecodeError, typeof IO.URI>(IO, decode(IO, codec, value))
const paths = ({ issues }: DecodeError) => issues.map(({ path }) => path)
const first100 = (path: (index: number) => string) => Array.from({ length: 100 }, (_, index) => path(index))

test.each<[string, t.Mixed, unknown, (index: number) => string]>([
  ['an array', t.array(t.string), zeros, (i) => `$[${i}]`],
  ['a record', t.record(t.string, t.string), { ...zeros }, (i) => `$["${i}"]`],
  ['an array of unions', t.array(t.union([t.string, t.null, t.boolean])), zeros, (i) => `$[${i}]`],
  ['a union of arrays', t.union([t.null, t.array(t.string), t.array(t.null)]), zeros, (i) => `$[${i}]`],
  ['arrays in an object', t.strict({ a: t.array(t.array(t.string)) }), { a: [zeros, zeros] }, (i) => `$.a[0][${i}]`],
])('%s with many wrong values lists the first, and says that there are more', async (_, codec, value, path) => {
  const error = await refusal(codec, value)
  expect(paths(error)).toEqual(first100(path))
  expect(error.message).toMatch(/\n {2}and at least \d+ more$/)
})

test('mismatches that a union or a codec forgives do not crowd out a later one, or refuse good input', async () => {
  const numbers = t.union([t.array(t.string), t.array(t.number)])
  const strings = t.array(t.string)
  const forgiving = Object.assign(Object.create(strings) as typeof strings, {
    validate: (value: unknown, context: t.Context) => t.success(strings.validate(value, context)._tag),
  })
  const codec = t.type({ numbers, forgiving, last: t.string })
  const value = { numbers: zeros, forgiving: zeros }
  expect(await IO.runPromise(decode(IO, codec, { ...value, last: '' }))).toEqual({
    ...value,
    forgiving: 'Left',
    last: '',
  })
  expect((await refusal(codec, { ...value, last: 1 })).message).toMatch(
    /codec\n {2}\$.last: expected string, but got 1$/,
  )
})

test('a mismatch after many that were ignored still refuses the value', async () => {
  const Lower = t.refinement(t.string, (key) => /^[a-z]/.test(key))
  const codec = t.type({ name: Lower, record: t.record(Lower, t.string) })
  expect(paths(await refusal(codec, { name: 'a', record: { ...zeros, z: 1 } }))).toEqual(['$.record'])
})

test('the codec is left as it was, also after a throw, and may be frozen', async () => {
  const throwing = t.refinement(t.number, () => raise('mine'))
  const codec = t.array(throwing)
  const before = [codec.validate, throwing.validate, t.number.validate]
  expect(await refusal(codec, zeros)).toBe('mine')
  expect([codec.validate, throwing.validate, t.number.validate]).toEqual(before)
  expect(paths(await refusal(Object.freeze(t.array(t.string)), zeros))).toEqual(first100((i) => `$[${i}]`))
})

test('megabytes of wrong values give a DecodeError in a small heap', () => {
  const contents = `
    import * as t from 'io-ts'
    import { IO } from 'polyfx/io'
    import { decodeJson } from 'polyfx/io-ts'
    const list = (item, length) => '[' + (item + ',').repeat(length) + item + ']'
    const Tree = t.recursion('Tree', () => t.union([t.string, t.array(Tree)]))
    const inputs = [
      [t.array(t.string), list('0', 1e6)],
      [t.array(t.string), list('0', 1e6).replace('0', '{"__proto__":1}')],
      [t.record(t.string, t.array(t.union([t.string, t.null]))), '{"a":' + list('0', 5e5) + '}'],
      [Tree, ('[' + '0,'.repeat(200)).repeat(200) + '0' + ']'.repeat(200)],
    ]
    for (const [codec, text] of inputs) IO.unsafeRunAsync(decodeJson(IO, codec, text), ({ left }) => console.log(left.name))`
  const stdin = { contents, resolveDir: __dirname }
  const tsconfig = join(__dirname, '../../../tsconfig.json')
  const input = buildSync({ stdin, tsconfig, bundle: true, platform: 'node', write: false }).outputFiles[0]!.text
  const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=80'], { input, encoding: 'utf8' })
  expect(stdout).toBe('DecodeError\n'.repeat(4))
})
