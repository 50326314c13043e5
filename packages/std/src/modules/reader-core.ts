import { type Guards, guards, type Kind } from '@polyfx/functor'
import { isCompatible, uriOf } from '@polyfx/kernel'
import type { Monad } from '@polyfx/monad'
import type { Bracket } from '@polyfx/monad-error'
import { type Build, Reader, translate } from './reader'
import type { ReaderMembers, ReaderURI } from './reader-types'

/** The URI of a reader over `F`, with the type of its environment erased. */
export type Over<F> = ReaderURI<unknown, F>

/** An operation of `F` that goes on with the effect that a callback makes: `chain` or `handleErrorWith`. */
type Continuing<F> = (fa: Kind<F, never>, f: (a: unknown) => Kind<F, unknown>) => Kind<F, unknown>

/** What a reader over any monad has, and the tools with which a higher class adds its primitives. */
export interface ReaderCore<F> {
  readonly monad: Pick<Monad<Over<F>>, 'URI' | 'isEffect' | 'of' | 'map' | 'chain'>
  readonly members: ReaderMembers<unknown, F>
  readonly checks: Guards<Over<F>>
  /** The reader that `build` makes of another, once that is an effect of `F`. */
  readonly node: (source: Kind<Over<F>, unknown>, build: Build<F>) => Kind<Over<F>, never>
  readonly reading: <A>(f: (env: unknown) => Kind<F, A>) => Kind<Over<F>, A>
  /** As `members.lift`, for an effect that needs no check. */
  readonly lift: <A>(fa: Kind<F, A>) => Kind<Over<F>, A>
  /** The effect of `F` that a reader is in `env`. */
  readonly run: <A>(fa: Kind<Over<F>, A>, env: unknown) => Kind<F, A>
  readonly continuing: (
    where: string,
    operation: Continuing<F>,
  ) => (fa: Kind<Over<F>, unknown>, f: (a: never) => Kind<Over<F>, unknown>) => Kind<Over<F>, never>
}

/** The core of the reader over `F`. */
export function readerCore<F>(F: Monad<F>): ReaderCore<F> {
  type URI = Over<F>
  const URI = `polyfx/ReaderT<${String(F.URI)}>` as URI
  const base = guards(F)
  const { uncancellable } = F as Partial<Bracket<F>>

  // The casts between `Kind` and `Reader` are these two.
  const node = (source: unknown, build: Build<F>, narrow?: Reader<F>['narrow']): Kind<URI, never> =>
    new Reader(URI, source as Reader<F> | undefined, build, narrow) as unknown as Kind<URI, never>
  const run = <A>(fa: Kind<unknown, A>, env: unknown): Kind<F, A> =>
    translate(fa as unknown as Reader<F>, env, base.reject) as Kind<F, A>

  const reading = <A>(f: (env: unknown) => Kind<F, A>): Kind<URI, A> => node(undefined, (_, env) => f(env))
  const lift = <A>(fa: Kind<F, A>): Kind<URI, A> => node(undefined, () => fa)
  const isEffect = (value: unknown): value is Kind<URI, unknown> => uriOf(value) === URI && isCompatible(value)
  const of = <A>(a: A): Kind<URI, A> => lift(F.of(a))
  const map = <A, B>(fa: Kind<URI, A>, f: (a: A) => B): Kind<URI, B> =>
    badEffect('map', fa) ?? badFunction('map', f) ?? node(fa, (source) => F.map(source as Kind<F, A>, f))
  const checks = guards<URI>({ URI, isEffect, of, map })
  const { badEffect, badFunction, returned } = checks

  const continuing: ReaderCore<F>['continuing'] = (where, operation) => (fa, f) =>
    badEffect(where, fa) ??
    badFunction(where, f) ??
    node(fa, (source, env) => operation(source as Kind<F, never>, (a) => run(returned(where, f, f(a as never)), env)))

  const members: ReaderMembers<unknown, F> = {
    ask: reading(F.of),
    local: (fa, f) => badEffect('local', fa) ?? badFunction('local', f) ?? node(fa, (source) => source, f),
    lift: (fa) => lift(base.badEffect('lift', fa) ?? fa),
    provide: (fa, env) => {
      const checked = badEffect('provide', fa) ?? fa
      // The translation is put off until the run. A mask that is opened at once does that, and adds no cancel point.
      return uncancellable ? uncancellable((poll) => poll(run(checked, env))) : F.chain(F.unit, () => run(checked, env))
    },
  }

  const monad = { URI, isEffect, of, map, chain: continuing('chain', F.chain) }
  return { monad, members, checks, node, reading, lift, run, continuing }
}
