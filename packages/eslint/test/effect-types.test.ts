import { compile } from './lint'

/** Makes one mistake for each rule on effects, if `T` is an effect. */
const sample = (declarations: string) => `
import * as E from 'fp-ts/Either'
import type { HKT, HKT2 } from 'fp-ts/HKT'
import * as Id from 'fp-ts/Identity'
import * as O from 'fp-ts/Option'
import * as t from 'io-ts'
import { fromFpTs, type Kind, makeMonad, type Monad } from 'polyfx'
import { IO, type URI } from 'polyfx/io'
import type { ReaderK, Resource } from 'polyfx/std'
import type { Stream } from 'polyfx/stream'

interface Newtype<URI, A> { readonly _URI: URI; readonly _A: A }

export async function run<F>(loose: never) {
  ${declarations}
  const make = (): T => loose
  make()
  await make()
  return IO.later(make)
}`

const fields = (uri: string) => `declare readonly _URI: ${uri}; declare readonly _A: A`

const effects = {
  'a type parameter': 'type T = Kind<F, number>',
  'a reader': 'type T = ReaderK<string, F, number>',
  'a Resource': 'type T = Resource<URI, number>',
  'a Stream': 'type T = Stream<F, number>',
  'a mapped type': 'type T = Readonly<IO<number>>',
  'an intersection': 'type T = IO<number> & { readonly label: string }',
  'an interface that extends Kind': "interface T extends Kind<'Extended', number> {}",
  'an HKT of an unknown URI': "type T = HKT<'Elsewhere', number>",
  'a Kind of another copy of polyfx': "interface HKT<U, A> { _URI: U; _A: A }; type T = HKT<'polyfx/IO', number>",
  'a class that implements Kind': `class Own<G, A> implements Kind<[G], A> { ${fields('[G]')} }
    type T = Own<URI, number>`,
  'a subclass of one': `class Base<A> implements Kind<'Base', A> { ${fields("'Base'")} }
    class T extends Base<number> {}`,
  'a class that only has a builder': `class Built<A> { ${fields("'Built'")} }
    makeMonad<'Built'>(loose); type T = Built<number>`,
  'a class that only has a declared instance': `class Named<A> { ${fields("'Named'")} }
    let Instance: import('polyfx').Monad<'Named'>; type T = Named<number>`,
  'a transformer with a template for a URI': `class Logged<G extends string, A> { ${fields('`Logged<${G}>`')} }
    const logged = <G extends string>() => makeMonad<\`Logged<\${G}>\`>(loose); type T = Logged<URI, number>`,
  'a transformer with a brand for a URI': `type Brand<G> = string & { of: G }; class Over<G, A> { ${fields('Brand<G>')} }
    const over = <G>() => makeMonad<Brand<G>>(loose); type T = Over<URI, number>`,
  'the fields of an F that has an instance': 'let F: Monad<F>; type T = { _URI: F; _A: number }',
  'an fp-ts type that has an instance': "fromFpTs(Id.Monad); type T = HKT<'Identity', number>",
}

const values = {
  'a newtype': 'interface T extends Newtype<{ readonly UserId: unique symbol }, string> {}',
  'a newtype with a name for a URI': "type T = Newtype<'UserId', string>",
  'any newtype': 'type T = Newtype<any, any>',
  'a generic newtype': 'type T = Newtype<F, string>',
  'a list of newtypes': "type T = Array<Newtype<'UserId', string>>",
  'a branded string': "type T = string & Newtype<'Email', string>",
  'an Option that has the fields': `class Some<A> { ${fields("'Option'")} }; type T = Some<number> | undefined`,
  "fp-ts's Option": 'type T = O.Option<number>',
  "fp-ts's Either": 'type T = E.Either<string, number>',
  "the HKT of fp-ts's Option": "type T = HKT<'Option', number>",
  "the HKT of fp-ts's Either": "type T = HKT2<'Either', string, number>",
  'a codec': 'type T = t.Type<number>',
  'an optic': `class Lens<S, A> { ${fields("'Lens'")}; declare readonly _S: S }; type T = Lens<string, number>`,
}

const wrapping = `import { IO } from 'polyfx/io'
declare function tag<A>(a: A): { readonly _URI: 'Tagged'; readonly _A: A }
export const tagged = [tag(IO.unit), tag(fetch(''))]`

let lint: ReturnType<typeof compile>
beforeAll(() => void (lint = compile([...Object.values({ ...effects, ...values }).map(sample), wrapping])))

test.each(Object.entries(effects))('%s is an effect', (_, declarations) => {
  const { typeErrors, problems } = lint(sample(declarations))
  expect(typeErrors).toEqual([])
  expect(problems.map(({ ruleId }) => ruleId)).toEqual([
    'polyfx/no-floating-effect',
    'polyfx/no-await-effect',
    'polyfx/no-nested-effect',
  ])
})

test.each(Object.entries(values))('%s is no effect', (_, declarations) =>
  expect(lint(sample(declarations))).toEqual({ typeErrors: [], problems: [] }),
)

test('a newtype may hold an effect or a Promise', () =>
  expect(lint(wrapping)).toEqual({ typeErrors: [], problems: [] }))
