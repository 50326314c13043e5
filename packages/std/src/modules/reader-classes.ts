import { type Async, makeAsync, makeMonadDefer } from '@polyfx/async'
import { type Concurrent, makeConcurrent, type Supervisor } from '@polyfx/concurrent'
import { diagnose, type Kind } from '@polyfx/functor'
import { type EitherBinder, makeMonad, type Monad } from '@polyfx/monad'
import { type Bracket, makeBracket, makeMonadError, type MonadError, type Poll } from '@polyfx/monad-error'
import type { Over, ReaderCore } from './reader-core'

/** The reader of `core`, built as the highest class that `F` has. */
export function readerClass<F>(given: Monad<F>, core: ReaderCore<F>): Monad<Over<F>> {
  // Each step below reads only the members of the class that it has just found.
  const F = given as Concurrent<F>
  const lacks = (member: keyof Concurrent<F>): boolean => typeof F[member] !== 'function'
  if (lacks('handleErrorWith')) return makeMonad({ ...core.monad, ...loops(F, core) })
  const failing = { ...core.monad, ...failures(F, core) }
  if (lacks('bracketCase')) return makeMonadError({ ...failing, ...loops(F, core) })
  const cancellable = { ...failing, ...cancellation(F, core) }
  if (lacks('later')) return makeBracket(cancellable)
  const deferring = { ...cancellable, later: <A>(thunk: () => A) => core.lift(F.later(thunk)) }
  if (lacks('wait')) return makeMonadDefer(deferring)
  const waiting = { ...deferring, ...waits(F, core) }
  return lacks('fork') ? makeAsync(waiting) : makeConcurrent({ ...waiting, wait: supervised(F, core) })
}

/** Below `Bracket`, only `F` knows how to loop without growing the stack, and what to make of a throw in a block. */
function loops<F>(F: Monad<F>, core: ReaderCore<F>): Pick<Monad<Over<F>>, 'tailRecM' | 'fx' | 'fxEither'> {
  const { reading, run, monad } = core
  const { badFunction, returned } = core.checks

  const block =
    (name: 'fx' | 'fxEither') =>
    (body: ($: never) => unknown): Kind<Over<F>, never> => {
      const binder = ($: EitherBinder<F>, env: unknown): unknown => {
        const lower = (fa: unknown): Kind<F, never> => {
          if (monad.isEffect(fa)) return run(fa, env) as Kind<F, never>
          throw new TypeError(`${name}: $ expected an effect of ${monad.URI}, but got ${diagnose(fa, monad.URI)}`)
        }
        return Object.assign(
          (fa: unknown) => $(lower(fa)),
          name === 'fxEither' && { either: $.either, right: (fa: unknown) => $.right(lower(fa)) },
        )
      }
      // The compiler cannot follow a generator's type through its `$`.
      const inF = F[name] as (body: ($: EitherBinder<F>) => unknown) => Kind<F, never>
      return badFunction(name, body) ?? reading((env) => inF(($) => body(binder($, env) as never)))
    }

  return {
    tailRecM: (start, f) =>
      badFunction('tailRecM', f) ?? reading((env) => F.tailRecM(start, (a) => run(returned('tailRecM', f, f(a)), env))),
    fx: block('fx'),
    fxEither: block('fxEither'),
  }
}

function failures<F>(
  F: MonadError<F>,
  core: ReaderCore<F>,
): Pick<MonadError<Over<F>>, 'throwError' | 'handleErrorWith'> {
  return {
    throwError: (error) => core.lift(F.throwError(error)),
    handleErrorWith: core.continuing('handleErrorWith', F.handleErrorWith),
  }
}

function cancellation<F>(
  F: Bracket<F>,
  { node, reading, lift, run, checks }: ReaderCore<F>,
): Pick<Bracket<Over<F>>, 'uncancellable' | 'onCancel' | 'reportError'> {
  const { badEffect, badFunction, returned } = checks
  const through =
    (poll: Poll<F>): Poll<Over<F>> =>
    (fa) =>
      badEffect('poll', fa) ?? node(fa, poll)
  return {
    uncancellable: (body) =>
      badFunction('uncancellable', body) ??
      reading((env) => F.uncancellable((poll) => run(returned('uncancellable', body, body(through(poll))), env))),
    onCancel: (fa, finalizer) =>
      badEffect('onCancel', fa) ??
      badEffect('onCancel', finalizer) ??
      node(fa, (source, env) =>
        F.onCancel(
          source,
          F.chain(F.unit, () => run(finalizer, env)),
        ),
      ),
    reportError: (error) => lift(F.reportError(error)),
  }
}

/** These hold no effect that could read, so the versions of `F` serve, and are faster. */
function waits<F>(
  F: Async<F>,
  { lift }: ReaderCore<F>,
): Pick<Async<Over<F>>, 'wait' | 'async' | 'effect' | 'sleep' | 'cede' | 'never'> {
  return {
    wait: (register) => lift(F.wait(register)),
    async: (register) => lift(F.async(register)),
    effect: (start) => lift(F.effect(start)),
    sleep: (ms) => lift(F.sleep(ms)),
    cede: lift(F.cede),
    never: lift(F.never),
  }
}

/** A `wait` whose fibers get the environment of the place that started them. */
function supervised<F>(F: Concurrent<F>, { reading, run, checks }: ReaderCore<F>): Concurrent<Over<F>>['wait'] {
  const providing = (supervisor: Supervisor<F>, env: unknown): Supervisor<Over<F>> => ({
    runtime: supervisor.runtime,
    spawn: (fa, onExit) => supervisor.spawn(run(checks.badEffect('spawn', fa) ?? fa, env), onExit),
    onEnd: (listener) => supervisor.onEnd(listener),
  })
  return (register) =>
    checks.badFunction('wait', register) ??
    reading((env) => F.wait((waiter, supervisor) => register(waiter, providing(supervisor, env))))
}
