import type { Functor as FpFunctor } from 'fp-ts/Functor'
import type { Kind } from './kind'

/**
 * The typeclass of effects whose result can be changed, with `map`.
 *
 * A typeclass is an interface that lists what an `F` can do. An instance, such as `IO`, is a plain object that has
 * those functions, and they work when destructured. Each typeclass has all the members of the one before it: `Functor`,
 * `Applicative`, `Monad`, `MonadError`, `Bracket`, `MonadDefer`, `Async`, `Concurrent` and `ConcurrentEffect`. Ask for
 * the first that has what you use, so that your signature says what the function may do. When in doubt, take
 * `Concurrent`.
 *
 * Its laws, in which `≡` means that the two sides behave alike: `map(fa, a => a) ≡ fa`, and
 * `map(map(fa, f), g) ≡ map(fa, a => g(f(a)))`.
 */
export interface Functor<F> extends FpFunctor<F> {
  /** Whether `value` is an effect of this instance. It never throws. */
  readonly isEffect: (value: unknown) => value is Kind<F, unknown>
  /**
   * Runs `fa`, and gives what `f` returns for its result.
   *
   * A failure skips `f`. A result that has arrived is passed to `f` even if a cancel has been requested. If `f` returns
   * an effect or a Promise, that is kept as a plain value: use `chain` to run the one, and `effect` to wait for the
   * other.
   */
  readonly map: <A, B>(fa: Kind<F, A>, f: (a: A) => B) => Kind<F, B>
  /** Runs `fa`, and gives `b` in place of its result. It fails and is cancelled like `map`. */
  readonly as: <B>(fa: Kind<F, unknown>, b: B) => Kind<F, B>
  /** Runs `fa`, and drops its result. It fails and is cancelled like `map`. */
  readonly asUnit: (fa: Kind<F, unknown>) => Kind<F, void>
}
