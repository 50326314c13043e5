import type { Kind } from '@polyfx/functor'
import { makeMonad, type Monad } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'
import type { Kind as FpKind, Kind2, Kind3, URIS, URIS2, URIS3 } from 'fp-ts/HKT'
import type { Monad as FpMonad, Monad1, Monad2, Monad2C, Monad3 } from 'fp-ts/Monad'
import type { MonadThrow2, MonadThrow2C, MonadThrow3 } from 'fp-ts/MonadThrow'
import { makeMonadError } from './make-monad-error'
import type { MonadError } from './monad-error'
import { typedThrows } from './typed-throws'

/** The conversions that {@link fromFpTs} adds for an fp-ts type of one parameter, such as Option. */
export interface Bridge1<F extends URIS> {
  /** Returns the same value, typed as an effect. */
  readonly lift: <A>(fa: FpKind<F, A>) => Kind<F, A>
  /** Returns the same value, with its fp-ts type. */
  readonly fix: <A>(fa: Kind<F, A>) => FpKind<F, A>
}

/** The conversions that {@link fromFpTs} adds for an fp-ts type of two parameters, such as Either. */
export interface Bridge2<F extends URIS2, E> {
  /** Returns the same value, typed as an effect. */
  readonly lift: <A>(fa: Kind2<F, E, A>) => Kind<F, A>
  /** Returns the same value, with its fp-ts type. */
  readonly fix: <A>(fa: Kind<F, A>) => Kind2<F, E, A>
}

/** The conversions that {@link fromFpTs} adds for an fp-ts type of three parameters, such as ReaderTaskEither. */
export interface Bridge3<F extends URIS3, R, E> {
  /** Returns the same value, typed as an effect. */
  readonly lift: <A>(fa: Kind3<F, R, E, A>) => Kind<F, A>
  /** Returns the same value, with its fp-ts type. */
  readonly fix: <A>(fa: Kind<F, A>) => Kind3<F, R, E, A>
}

/**
 * An fp-ts instance whose failures {@link fromFpTs} can handle.
 *
 * fp-ts has no typeclass for that. Five of its types are known by name. For any other, add the `orElse` of its module
 * to the instance.
 */
export type Recoverable =
  | { readonly URI: 'Either' | 'IOEither' | 'TaskEither' | 'ReaderEither' | 'ReaderTaskEither' }
  | { readonly orElse: (onFailure: never) => unknown }

/** The options of `fromFpTs`, for a type that can fail. */
export interface FromFpTsOptions<E> {
  /**
   * Converts what an `fx` block throws to the error type `E`.
   *
   * Without it, whatever is thrown becomes a `Left`, even if it is no `E`. The failure of an effect that the block runs
   * is an `E` already, and passes as it is.
   */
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
 * Makes a polyfx instance of an fp-ts one, so that blocks and generic code run on Option, Either, TaskEither and such.
 *
 * An fp-ts `Monad` becomes a {@link Monad}. The `MonadThrow` of Either, IOEither, TaskEither, ReaderEither or
 * ReaderTaskEither becomes a {@link MonadError}; for other types, see {@link Recoverable}. The result has `lift` and
 * `fix`, which convert in and out. It keeps the nature of its type:
 *
 * - It cannot be cancelled, and Option and Either run as they are built.
 * - A throw in a callback stays a throw, and so does the error for a bad argument. Only the `fx` of a `MonadError`
 *   catches one: see {@link FromFpTsOptions.onThrow}.
 * - Its `ap` is always sequential, unlike that of fp-ts's Task.
 *
 * It throws a `TypeError` if `instance` has no `of` or `chain`, or if `onThrow` is given for a type that cannot
 * recover.
 *
 * @example
 * ```ts
 * import * as E from 'fp-ts/lib/Either.js'
 * import { fromFpTs } from 'polyfx'
 *
 * const EitherK = fromFpTs(E.MonadThrow, { onThrow: (thrown) => `crashed: ${E.toError(thrown).name}` })
 *
 * const parse = (file: E.Either<string, string>): E.Either<string, unknown> =>
 *   EitherK.fix(
 *     EitherK.fx(function* ($) {
 *       return JSON.parse(yield* $(EitherK.lift(file))) as unknown
 *     }),
 *   )
 *
 * console.log(parse(E.left('no such file'))) // => { _tag: 'Left', left: 'no such file' }
 * console.log(parse(E.right('{'))) // => { _tag: 'Left', left: 'crashed: SyntaxError' }
 * ```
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
