import type { Kind } from '@polyfx/functor'
import { makeMonad, type Monad } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'
import type { Kind as FpKind, Kind2, Kind3, URIS, URIS2, URIS3 } from 'fp-ts/HKT'
import type { Monad as FpMonad, Monad1, Monad2, Monad2C, Monad3 } from 'fp-ts/Monad'
import type { MonadThrow2, MonadThrow2C, MonadThrow3 } from 'fp-ts/MonadThrow'
import { makeMonadError } from './make-monad-error'
import type { MonadError } from './monad-error'
import { typedThrows } from './typed-throws'

/** Moves values between an fp-ts type of one parameter and `Kind`. Both are free, and neither can fail. */
export interface Bridge1<F extends URIS> {
  readonly lift: <A>(fa: FpKind<F, A>) => Kind<F, A>
  readonly fix: <A>(fa: Kind<F, A>) => FpKind<F, A>
}

/** Moves values between an fp-ts type of two parameters and `Kind`. Both are free, and neither can fail. */
export interface Bridge2<F extends URIS2, E> {
  readonly lift: <A>(fa: Kind2<F, E, A>) => Kind<F, A>
  readonly fix: <A>(fa: Kind<F, A>) => Kind2<F, E, A>
}

/** Moves values between an fp-ts type of three parameters and `Kind`. Both are free, and neither can fail. */
export interface Bridge3<F extends URIS3, R, E> {
  readonly lift: <A>(fa: Kind3<F, R, E, A>) => Kind<F, A>
  readonly fix: <A>(fa: Kind<F, A>) => Kind3<F, R, E, A>
}

/** fp-ts has no class for catching. These types are known; any other brings its module's `orElse`. */
export type Recoverable =
  | { readonly URI: 'Either' | 'IOEither' | 'TaskEither' | 'ReaderEither' | 'ReaderTaskEither' }
  | { readonly orElse: (onFailure: never) => unknown }

/** The options of `fromFpTs`, for a type that can fail. */
export interface FromFpTsOptions<E> {
  /** Makes an `E` of what an `fx` block throws. The failure of a bound effect is an `E` already, and skips it. */
  readonly onThrow?: ((thrown: unknown) => E) | undefined
}

type Catch = (fa: never, f: (error: unknown) => never) => unknown
type Result = Either<unknown, unknown>

const catchEither = (fa: Result, f: (error: unknown) => unknown): unknown => (fa._tag === 'Left' ? f(fa.left) : fa)

const catchTask =
  (fa: () => Promise<Result>, f: (error: unknown) => () => unknown): unknown =>
  () =>
    fa().then((result) => catchEither(result, (error) => f(error)()))

/** Catches under a function: an IO, or a Reader. */
const under =
  (inner: Catch) =>
  (fa: (env: unknown) => never, f: (error: unknown) => (env: unknown) => never): unknown =>
  (env: unknown) =>
    inner(fa(env), (error) => f(error)(env))

function knownCatch(URI: unknown): Catch | undefined {
  if (URI === 'Either') return catchEither
  if (URI === 'TaskEither') return catchTask
  if (URI === 'IOEither' || URI === 'ReaderEither') return under(catchEither)
  return URI === 'ReaderTaskEither' ? under(catchTask) : undefined
}

/**
 * Makes a polyfx instance of an fp-ts one: a `MonadError` of the `MonadThrow` of an Either-like type, and
 * otherwise a `Monad`. Its `ap` is always sequential. These types cannot be cancelled, and a throw in a callback
 * stays a throw, except in `fx`. Fix the error type with `fromFpTs(E.MonadThrow, { onThrow: toMyError })`.
 */
export function fromFpTs<F extends URIS3, R = unknown, E = unknown>(
  instance: MonadThrow3<F> & Recoverable,
  options?: FromFpTsOptions<E>,
): MonadError<F, E> & Bridge3<F, R, E>
export function fromFpTs<F extends URIS2, E = unknown>(
  instance: (MonadThrow2<F> | MonadThrow2C<F, E>) & Recoverable,
  options?: FromFpTsOptions<E>,
): MonadError<F, E> & Bridge2<F, E>
export function fromFpTs<F extends URIS3, R = unknown, E = unknown>(instance: Monad3<F>): Monad<F> & Bridge3<F, R, E>
export function fromFpTs<F extends URIS2, E = unknown>(instance: Monad2<F> | Monad2C<F, E>): Monad<F> & Bridge2<F, E>
export function fromFpTs<F extends URIS>(instance: Monad1<F>): Monad<F> & Bridge1<F>
export function fromFpTs<F>(instance: object, options?: FromFpTsOptions<unknown>): Monad<F> {
  const { URI, of, map, chain, throwError, orElse } = Object(instance) as FpMonad<F> & {
    throwError?: (error: unknown) => Kind<F, never>
    orElse?: (f: unknown) => (fa: unknown) => unknown
  }
  if (typeof of !== 'function' || typeof chain !== 'function') {
    throw new TypeError("fromFpTs: expected an fp-ts Monad or MonadThrow instance, such as fp-ts/Option's `Monad`")
  }
  const recover: Catch | undefined = knownCatch(URI) ?? (orElse && ((fa, f) => orElse(f)(fa)))
  const handleErrorWith = recover as MonadError<F>['handleErrorWith'] | undefined
  const itself = <T>(fa: T): T => fa
  const monad = { URI, of, map, chain }
  const failing = throwError && handleErrorWith && makeMonadError({ ...monad, throwError, handleErrorWith })
  const onThrow = options?.onThrow
  if (typeof options === 'function' || (onThrow !== undefined && !(failing && typeof onThrow === 'function'))) {
    throw new TypeError(
      'fromFpTs: expected options like { onThrow: (thrown) => error }, for a MonadThrow that can recover',
    )
  }
  const blocks = failing && onThrow && typedThrows(failing, onThrow)
  return Object.assign(failing ?? makeMonad(monad), blocks, { lift: itself, fix: itself })
}
