import { type Concurrent, makeConcurrent, type Supervisor } from '@polyfx/concurrent'
import { guards, type Kind } from '@polyfx/functor'
import type { Poll } from '@polyfx/monad-error'
import { requireInstance } from '../require-instance'
import { type Build, Reader, translate } from './reader'

/** The URI of effects of `F` that need an `R`. One that needs less of the environment fits where more is on offer. */
export type ReaderURI<R, F> = string & { readonly _reader: (env: R) => F }

/** An effect of `F` that needs an `R` to run, and gives an `A`. */
export type ReaderK<R, F, A> = Kind<ReaderURI<R, F>, A>

/** A `Concurrent` whose effects can read an `R`. They fail, wait and are cancelled exactly as those of `F` do. */
export interface ReaderT<R, F> extends Concurrent<ReaderURI<R, F>> {
  /** Gives the environment. Forks and finalizers see the one of the place that made them. Never fails or waits. */
  readonly ask: ReaderK<R, F, R>
  /** Runs `fa` in the environment that the pure function `f` makes of this one. A throw in `f` is a failure. */
  readonly local: <A, Q = R>(fa: ReaderK<Q, F, A>, f: (env: R) => NoInfer<Q>) => ReaderK<R, F, A>
  /** An effect of `F` as one that ignores the environment. Its failure and cancellation pass through. */
  readonly lift: <A>(fa: Kind<F, A>) => ReaderK<R, F, A>
  /** Supplies the environment, which leaves an effect of `F`. Failure and cancellation pass through. */
  readonly provide: <A>(fa: ReaderK<R, F, A>, env: R) => Kind<F, A>
}

/** The environment is only a type, so one instance serves every `R`. */
const instances = new WeakMap<object, unknown>()

/**
 * `readerT<Env>()(F)` adds an environment to any `Concurrent`. It takes two calls so that you can name `Env` and
 * have `F` inferred. Throws a `TypeError` if `F` is not a `Concurrent`.
 */
export function readerT<R>(): <F>(F: Concurrent<F>) => ReaderT<R, F>
export function readerT(...misplaced: unknown[]): <F>(F: Concurrent<F>) => ReaderT<unknown, F> {
  if (misplaced.length > 0) throw new TypeError('readerT: call it twice, as readerT<Env>()(F)')
  return <F>(F: Concurrent<F>) => {
    requireInstance('readerT', F, 'Concurrent')
    if (!instances.has(F)) instances.set(F, makeReaderT(F))
    return instances.get(F) as ReaderT<unknown, F>
  }
}

function makeReaderT<F>(F: Concurrent<F>): ReaderT<unknown, F> {
  type URI = ReaderURI<unknown, F>
  type Instance = ReaderT<unknown, F>
  const URI = `polyfx/ReaderT<${String(F.URI)}>` as URI

  // The casts between `Kind` and `Reader` are these two.
  const node = (source: unknown, build: Build<F>, narrow?: Reader<F>['narrow']): Kind<URI, never> =>
    new Reader(URI, source as Reader<F> | undefined, build, narrow) as unknown as Kind<URI, never>
  const run = <A>(fa: Kind<unknown, A>, env: unknown): Kind<F, A> =>
    translate(fa as unknown as Reader<F>, env, F.throwError) as Kind<F, A>

  const reading = <A>(f: (env: unknown) => Kind<F, A>): Kind<URI, A> => node(undefined, (_, env) => f(env))
  const lift = <A>(fa: Kind<F, A>): Kind<URI, A> => node(undefined, () => fa)
  const isEffect = (value: unknown): value is Kind<URI, unknown> => value instanceof Reader && value._URI === URI
  const of: Instance['of'] = (a) => lift(F.of(a))
  const map = <A, B>(fa: Kind<URI, A>, f: (a: A) => B): Kind<URI, B> =>
    badEffect('map', fa) ?? badFunction('map', f) ?? node(fa, (source) => F.map(source as Kind<F, A>, f))
  const { badEffect, badFunction, returned } = guards<URI>({ URI, isEffect, of, map })
  const base = guards(F)

  /** `chain` and `handleErrorWith`, which go on with the effect that a callback makes. */
  const continuing =
    (where: string, operation: (fa: Kind<F, never>, f: (a: unknown) => Kind<F, unknown>) => Kind<F, unknown>) =>
    (fa: Kind<URI, unknown>, f: (a: never) => Kind<URI, unknown>): Kind<URI, never> =>
      badEffect(where, fa) ??
      badFunction(where, f) ??
      node(fa, (source, env) => operation(source as Kind<F, never>, (a) => run(returned(where, f, f(a as never)), env)))

  const through =
    (poll: Poll<F>): Poll<URI> =>
    (fa) =>
      badEffect('poll', fa) ?? node(fa, poll)

  const providing = (supervisor: Supervisor<F>, env: unknown): Supervisor<URI> => ({
    runtime: supervisor.runtime,
    spawn: (fa, onExit) => supervisor.spawn(run(badEffect('spawn', fa) ?? fa, env), onExit),
    onEnd: (listener) => supervisor.onEnd(listener),
  })

  const concurrent = makeConcurrent<URI>({
    URI,
    isEffect,
    of,
    map,
    throwError: (error) => lift(F.throwError(error)),
    chain: continuing('chain', F.chain),
    handleErrorWith: continuing('handleErrorWith', F.handleErrorWith),
    uncancellable: (body) =>
      badFunction('uncancellable', body) ??
      reading((env) => F.uncancellable((poll) => run(returned('uncancellable', body, body(through(poll))), env))),
    onCancel: (fa, finalizer) =>
      badEffect('onCancel', fa) ??
      badEffect('onCancel', finalizer) ??
      node(fa, (source, env) =>
        F.onCancel(
          source,
          F.defer(() => run(finalizer, env)),
        ),
      ),
    wait: (register) =>
      badFunction('wait', register) ??
      reading((env) => F.wait((waiter, supervisor) => register(waiter, providing(supervisor, env)))),
    // These hold no effect that could read, so the versions of `F` serve, and are faster.
    later: (thunk) => lift(F.later(thunk)),
    async: (register) => lift(F.async(register)),
    effect: (start) => lift(F.effect(start)),
    sleep: (ms) => lift(F.sleep(ms)),
    cede: lift(F.cede),
    never: lift(F.never),
  })

  return {
    ...concurrent,
    ask: reading(F.of),
    local: (fa, f) => badEffect('local', fa) ?? badFunction('local', f) ?? node(fa, (source) => source, f),
    lift: (fa) => lift(base.badEffect('lift', fa) ?? fa),
    provide: (fa, env) => {
      const checked = badEffect('provide', fa) ?? fa
      // A mask that is opened at once puts off the translation until the run, and adds no cancel point.
      return F.uncancellable((poll) => poll(run(checked, env)))
    },
  }
}
