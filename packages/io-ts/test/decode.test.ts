import { inspect } from 'node:util'
import * as E from 'fp-ts/Either'
import * as t from 'io-ts'
import { fromFpTs } from 'polyfx'
import { decode, DecodeError, decodeJson, LimitError } from 'polyfx/io-ts'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { failureOf } from './support'

const User = t.type({ name: t.string, age: t.number }, 'User')
const Nested: t.Mixed = t.recursion('Nested', () => t.array(Nested))
const Chain: t.Mixed = t.recursion('Chain', () => t.type({ next: t.union([Chain, t.null]) }))
const Doubled = new t.Type<number, number, unknown>(
  'Doubled',
  t.number.is,
  (u, c) => (typeof u === 'number' ? t.success(u * 2) : t.failure(u, c, `cannot double ${String(u)}`)),
  (n) => n / 2,
)
const nest = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)

onEachInterpreter('decode', (make) => {
  const F = make()
  const refusal = (codec: t.Mixed, value: unknown) => failureOf<DecodeError>(F, decode(F, codec, value))
  const lines = async (codec: t.Mixed, value: unknown) => (await refusal(codec, value)).message.split('\n  ').slice(1)

  test('gives what the codec makes, anew on each run and not before', async () => {
    const validate = jest.fn(Doubled.validate)
    const program = decode(F, new t.Type('Spy', Doubled.is, validate, Doubled.encode), 2)
    expect(validate).not.toHaveBeenCalled()
    expect(await F.runPromise(F.tupled(program, program))).toEqual([4, 4])
    expect(validate).toHaveBeenCalledTimes(2)
  })

  test('lists each path with what was expected and what came', async () => {
    const error = await refusal(t.type({ 'all users': t.array(User) }), {
      'all users': [{ name: 1, age: 'x' }, {}, []],
    })
    expect(error).toBeInstanceOf(DecodeError)
    expect(error).toMatchObject({ name: 'DecodeError', reason: 'mismatch' })
    expect(error.issues).toEqual([
      { path: '$["all users"][0].name', expected: 'string', actual: '1' },
      { path: '$["all users"][0].age', expected: 'number', actual: '"x"' },
      { path: '$["all users"][1].name', expected: 'string', actual: 'nothing' },
      { path: '$["all users"][1].age', expected: 'number', actual: 'nothing' },
      { path: '$["all users"][2]', expected: 'User', actual: 'an array of 0 items' },
    ])
  })

  const Circle = t.type({ kind: t.literal('circle'), radius: t.number })
  const Shape = t.union([Circle, t.strict({ kind: t.literal('square'), side: t.number })])
  const Both = t.intersection([t.type({ a: t.string }), t.partial({ b: t.number })], 'Both')

  test.each<[string, t.Mixed, unknown, string[]]>([
    ['a union of simple types', t.union([t.string, t.null]), 1, ['$: expected (string | null), but got 1']],
    ['a nullable object', t.union([t.null, User]), { name: 'a' }, ['$.age: expected number, but got nothing']],
    ['the closest member', t.union([Circle, User]), { name: 'a', age: '' }, ['$.age: expected number, but got ""']],
    ['a tagged member', Shape, { kind: 'square' }, ['$.side: expected number, but got nothing']],
    ['an unknown tag', Shape, { kind: 'star' }, ['$.kind: expected "circle" | "square", but got "star"']],
    ['an intersection', Both, { b: '' }, ['$.a: expected string, but got nothing', '$.b: expected number, but got ""']],
    ['an intersection, once', Both, null, ['$: expected Both, but got null']],
    ['an exact intersection', t.readonly(t.exact(Both)), {}, ['$.a: expected string, but got nothing']],
    ['a recursive union', Chain, { next: { next: 1 } }, ['$.next.next: expected (Chain | null), but got 1']],
    ['a piped union', t.unknown.pipe(t.union([t.string, t.null]), 'P'), 1, ['$: expected P, but got 1']],
    ['a numeric key', t.record(t.string, t.string), { 0: 1 }, ['$["0"]: expected string, but got 1']],
    ["a codec's message", Doubled, true, ['$: expected Doubled, but got true (cannot double true)']],
    ['a bigint', User, { name: 10n, age: 1 }, ['$.name: expected string, but got 10n']],
    ['a symbol', t.string, Symbol('s'), ['$: expected string, but got a symbol']],
    ['a terminal escape', t.number, '\u001b[2J\u202e', ['$: expected number, but got "\\u001b[2J\\u202e"']],
    ['a secret', t.type({ api_key: t.number }), { api_key: 'k' }, ['$.api_key: expected number, but got a string']],
    ['a URL', t.number, 'db://u:pw@h/?k=v', ['$: expected number, but got "db://***@h/?k=***"']],
  ])('words %s', async (_, codec, value, expected) => {
    expect(await lines(codec, value)).toEqual(expected)
  })

  test('stays short for a wide union and a large input', async () => {
    const members = Array.from({ length: 50 }, (_, i) => t.type({ [`field${i}`]: t.string }))
    const Wide = t.union([t.null, t.undefined, ...members])
    const error = await refusal(t.array(Wide), new Array(1000).fill('long '.repeat(10_000)))
    expect(error.issues).toHaveLength(100)
    expect(error.message).toMatch(/\n {2}\$\[9\]: .*\n {2}and 990 more$/)
    expect(error.message.length).toBeLessThan(2000)
    expect(inspect(error).length).toBeLessThan(error.stack!.length + 100)
  })

  test('a cycle is a decode error with its path, if the codec minds', async () => {
    const loop: Record<string, unknown> = { age: 1 }
    loop.name = loop.next = loop
    expect(await lines(User, loop)).toEqual(['$.name: expected string, but got an object'])
    expect(await F.runPromise(decode(F, t.type({ age: t.number }), loop))).toBe(loop)
    delete loop.name
    expect(await lines(Chain, loop)).toEqual(['$.next: expected a finite Chain, but got a cycle'])
  })

  test.each<[string, t.Mixed]>([
    ['record', t.record(t.string, t.union([Doubled, t.UnknownRecord]))],
    ['type', t.type({ n: Doubled })],
    ['partial', t.partial({ n: Doubled })],
    ['intersection', t.intersection([t.type({ n: Doubled }), t.partial({})])],
  ])('a __proto__ key changes no prototype under t.%s', async (_, codec) => {
    const text = '[{ "n": 1, "__proto__": { "admin": true } }]'
    const input: object[] = JSON.parse(text)
    const List = t.array(codec)
    const escaped = text.replace('__p', '\\u005f_\\u0070')
    const all = F.tupled(decode(F, List, input), decodeJson(F, List, text), decodeJson(F, List, escaped))
    for (const [result] of await F.runPromise(all)) {
      expect(Object.entries(result)).toEqual([['n', 2]])
      expect('admin' in result || 'admin' in {}).toBe(false)
    }
    expect(Object.keys(input[0]!)).toEqual(['n', '__proto__'])
  })

  test('a value shared many times over is walked once', async () => {
    let shared: unknown = []
    for (let i = 0; i < 100; i++) shared = [shared, shared]
    expect((await F.runPromise(decode(F, t.UnknownArray, shared))) === shared).toBe(true)
  })

  test.each([
    ['decode', (depth: number, maxDepth?: number) => decode(F, Nested, JSON.parse(nest(depth)), { maxDepth })],
    ['decodeJson', (depth: number, maxDepth?: number) => decodeJson(F, Nested, nest(depth), { maxDepth })],
  ])('%s limits depth, and never overflows the stack', async (name, program) => {
    expect(JSON.stringify(await F.runPromise(program(256)))).toBe(nest(256))
    expect(JSON.stringify(await F.runPromise(program(300, 300)))).toBe(nest(300))
    const error = await failureOf(F, program(257))
    expect(error).toBeInstanceOf(LimitError)
    expect(error).toMatchObject({ limit: 'maxDepth', max: 256 })
    expect(error.message).toBe(
      `${name}: the input is nested more than 256 levels deep. If that is expected, raise maxDepth.`,
    )
    expect(await failureOf(F, program(50_000, Infinity))).toMatchObject({ name: 'LimitError', limit: 'maxDepth' })
  })

  test('a throw in a codec is the failure', async () => {
    const thrown = new RangeError('mine')
    const throwing = t.refinement(t.number, () => {
      throw thrown
    })
    expect(await refusal(throwing, 1)).toBe(thrown)
  })

  test.each([
    [decode(F, {} as never, 1), 'TypeError: decode: expected an io-ts codec'],
    [decode(F, User, 1, 5 as never), 'TypeError: decode: expected an object of options'],
    [decode(F, User, 1, { maxDepth: NaN }), 'RangeError: decode: maxDepth must be a whole number'],
    [decodeJson(F, User, '1', { maxBytes: 0 }), 'RangeError: decodeJson: maxBytes must be a whole number'],
    [decodeJson(F, User, '1', { encoding: 'morse' }), 'RangeError: decodeJson: encoding must be a name'],
    [decodeJson(F, User, {} as never), 'TypeError: decodeJson: expected text or bytes, but got an object'],
  ])('misuse %# is a failure that names the cause', async (program, message) => {
    expect(String(await failureOf(F, program))).toContain(message)
  })
})

test('decode without an instance throws', () => {
  expect(() => decode(User as never, User, 1)).toThrow('decode: expected an instance such as IO')
})

test("decode works in fp-ts's Either", () => {
  const F = fromFpTs(E.MonadThrow)
  expect(F.fix(decode(F, t.number, 1))).toEqual(E.right(1))
  expect(F.fix(decodeJson(F, t.number, '{'))).toEqual(E.left(expect.any(DecodeError)))
})
