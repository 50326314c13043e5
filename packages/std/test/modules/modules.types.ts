import { expectTypeOf } from 'expect-type'
import type { Async, Bracket, Concurrent, ConcurrentEffect, Kind, Monad, MonadDefer, MonadError } from 'polyfx'
import { IO } from 'polyfx/io'
import {
  type Modules,
  type ReaderK,
  type ReaderMembers,
  readerT,
  type ReaderT,
  type ReaderURI,
  Resource,
  type ResourceModules,
  wire,
} from 'polyfx/std'

interface Log<F> {
  info(line: string): Kind<F, void>
}
interface Db<F> {
  count(table: string): Kind<F, number>
}

declare function log<F>(env: { F: Monad<F> }): Log<F>
declare function db<F>(env: { F: Concurrent<F>; log: Log<F>; url: string }): Db<F>
declare function pooledDb<F>(env: { log: Log<F>; url: string }): Resource<F, Db<F>>
declare function report<F>(env: { db: Db<F> }): Kind<F, string>
declare function plainAsync<F>(env: { F: ConcurrentEffect<F> }): { go(): Promise<number> }

export function inGenericCode<F, G>(F: ConcurrentEffect<F>, foreign: Log<G>) {
  const modules = { db: db<F>, log: log<F>, url: () => 'db://', F: () => F, plainAsync }
  const env = wire(modules)
  const database: Db<F> = env.db
  expectTypeOf(env.url).toEqualTypeOf<string>()
  expectTypeOf(env.plainAsync).toEqualTypeOf<{ go(): Promise<number> }>()
  // @ts-expect-error no such module
  void env.cache
  // @ts-expect-error an environment cannot be changed
  env.url = 'other'
  // @ts-expect-error `log` is missing
  wire({ db: db<F>, url: () => 'db://', F: () => F })
  // @ts-expect-error `F` is missing
  wire({ plainAsync })
  // @ts-expect-error `url` is mistyped
  wire({ ...modules, url: () => 5432 })
  // @ts-expect-error `log` is of another effect
  wire({ ...modules, log: () => foreign })
  // @ts-expect-error a module is a function
  wire({ url: 'db://' })
  // @ts-expect-error a module says what it needs
  wire({ ...modules, host: ({ url }) => url })
  return database
}

export function scopes<F>(F: Concurrent<F>, parent: { log: Log<F>; url: string }) {
  const child = wire({ db: db<F>, F: () => F }, { parent })
  const shared: Log<F> = child.log
  expectTypeOf(wire({ url: () => 1 }, { parent }).url).toEqualTypeOf<number>()
  // @ts-expect-error neither has `F`
  wire({ db: db<F> }, { parent })
  // @ts-expect-error the child's `url` hides the parent's, and is mistyped
  wire({ db: db<F>, F: () => F, url: () => 1 }, { parent })
  return shared
}

export function resources<F>(F: Concurrent<F>) {
  const modules = { report: report<F>, db: pooledDb<F>, log: log<F>, url: () => 'db://', F: () => F }
  const app: Resource<F, { db: Db<F>; report: Kind<F, string> }> = wire.resource(F, modules)
  // @ts-expect-error only `wire.resource` opens a Resource
  wire(modules)
  // @ts-expect-error `url` is missing
  wire.resource(F, { db: pooledDb<F>, log: log<F>, F: () => F })
  // @ts-expect-error a Resource of another effect cannot be opened
  wire.resource(F, { ...modules, url: () => Resource.of(IO, 'db://') })
  // @ts-expect-error no such module
  wire.resource(F, modules, { only: ['cache'] })
  // @ts-expect-error `report` was not asked for
  wire.resource(F, modules, { only: ['db'] }).map((env) => env.report)
  return app
}

export function fromAnInterface<F>(F: Concurrent<F>) {
  interface Env {
    F: Concurrent<F>
    db: Db<F>
    log: Log<F>
    url: string
  }
  const lazy: Modules<Env> = { F: () => F, db, log, url: ({ F }) => String(F.URI) }
  const held: ResourceModules<F, Env> = { ...lazy, db: pooledDb }
  // @ts-expect-error `url` is missing
  const partial: Modules<Env> = { F: () => F, db, log }
  const wired: [Env, Resource<F, Env>] = [wire(lazy), wire.resource(F, held)]
  return [wired, partial]
}

export function reader<F>(F: Concurrent<F>, narrow: ReaderK<{ url: string }, F, number>) {
  const R = readerT<{ url: string; log: Log<F> }>()(F)
  const program = R.fx(function* ($) {
    const { log } = yield* $(R.ask)
    yield* $(R.lift(log.info('hello')))
    return yield* $(narrow)
  })
  const done: Kind<F, number> = R.provide(program, { url: '', log: log({ F }) })
  const Url = readerT<string>()(F)
  Url.local(narrow, (url) => ({ url }))
  // @ts-expect-error `log` is missing
  R.provide(program, { url: '' })
  // @ts-expect-error it needs more than this reader has
  Url.map(program, String)
  // @ts-expect-error an effect of F must be lifted
  R.chain(R.ask, () => F.unit)
  // @ts-expect-error it has not been provided
  F.map(program, String)
  return done
}

declare const classes: [
  Monad<'F'>,
  MonadError<'F', number>,
  Bracket<'F'>,
  MonadDefer<'F'>,
  Async<'F'>,
  ConcurrentEffect<'F'>,
]
type Reads = ReaderURI<string, 'F'>
type Members = ReaderMembers<string, 'F'>
const over = readerT<string>()

expectTypeOf(over(classes[0])).toEqualTypeOf<Monad<Reads> & Members>()
expectTypeOf(over(classes[1])).toEqualTypeOf<MonadError<Reads, number> & Members>()
expectTypeOf(over(classes[2])).toEqualTypeOf<Bracket<Reads> & Members>()
expectTypeOf(over(classes[3])).toEqualTypeOf<MonadDefer<Reads> & Members>()
expectTypeOf(over(classes[4])).toEqualTypeOf<Async<Reads> & Members>()
expectTypeOf(over(classes[5])).toEqualTypeOf<ReaderT<string, 'F'>>()

export function overAnyMonad<F>(F: Monad<F>): Kind<F, number> {
  const R = over(F)
  // @ts-expect-error a Monad cannot fail, and nor can its reader
  R.throwError('no')
  return R.provide(R.map(R.ask, Number), '1')
}
