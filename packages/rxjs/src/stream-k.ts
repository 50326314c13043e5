import { guards, type Kind } from '@polyfx/functor'
import { loopStep } from '@polyfx/monad'
import { makeMonadError, type MonadError } from '@polyfx/monad-error'
import { catchError, concatMap, EMPTY, isObservable, map, materialize, type Observable, of, throwError } from 'rxjs'
import { streamLoop } from './stream-loop'

const URI = 'polyfx/Stream'

/**
 * An instance whose effects are Observables of any number of values, and the type of those effects.
 *
 * Use it when a function that is written for any `Monad` or {@link MonadError} must run over an Observable. `lift`
 * takes the Observable in, the function's steps run once for each value, and `fix` gives an Observable back. Nothing
 * happens until you subscribe to that.
 *
 * It cannot slow a source down, and has no `bracket`: clean up with RxJS's `finalize`, which nothing waits for. If the
 * source can wait for you or must be closed, as a file or a cursor does, use a `Stream`, from `polyfx/stream`.
 *
 * - `chain` is `concatMap`, except that the source's error waits behind the values that came before it.
 *   `handleErrorWith` is `catchError`.
 * - A generator can be resumed only once at each `yield*`. So in `fx` a second value is a failure, and an empty source
 *   or an unsubscription drops the block without running its `finally`. Use `chain` for many values.
 * - Regrouping two `chain`s over slow sources keeps the values and errors, but may change the order of side effects.
 * - `chain` nests subscriptions as RxJS does, so a deep recursion overflows the stack, and may then neither emit nor
 *   fail. Write a long loop with `tailRecM`.
 *
 * @example
 * ```ts
 * import type { Kind, MonadError } from 'polyfx'
 * import { StreamK } from 'polyfx/rxjs'
 * import { of } from 'rxjs'
 *
 * // This knows nothing of RxJS, and works on IO too.
 * function label<F>(F: MonadError<F>, ids: Kind<F, number>) {
 *   const labels = F.chain(ids, (id) => (id > 0 ? F.of(`item ${id}`) : F.throwError(`bad id ${id}`)))
 *   return F.handleError(labels, (error) => `stopped: ${String(error)}`)
 * }
 *
 * StreamK.fix(label(StreamK, StreamK.lift(of(1, 2, 0, 3)))).subscribe(console.log)
 * // => item 1
 * // => item 2
 * // => stopped: bad id 0
 * ```
 */
export type StreamK<A> = Kind<'polyfx/Stream', A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Stream': StreamK<A>
  }
}

/** The operations of `StreamK`: those of a {@link MonadError}, and the conversions from and to Observables. */
export interface StreamKInstance extends MonadError<'polyfx/Stream'> {
  /** Takes an Observable as an effect. Its error is a failure. */
  readonly lift: <A>(source: Observable<A>) => StreamK<A>
  /** Gives the Observable of an effect. A failure is its error, and unsubscribing stops it. */
  readonly fix: <A>(fa: StreamK<A>) => Observable<A>
}

/**
 * `concatMap`, except that the source's error waits behind its values. If it overtook them, `chain` would not
 * associate.
 */
function concatMapInOrder<A, B>(source: Observable<A>, f: (a: A) => Observable<B>): Observable<B> {
  return source.pipe(
    materialize(),
    concatMap((n) => (n.kind === 'N' ? f(n.value) : n.kind === 'E' ? throwError(() => n.error as unknown) : EMPTY)),
  )
}

function makeStreamK(): StreamKInstance {
  const toKind = <A>(source: Observable<A>): StreamK<A> => source as unknown as StreamK<A>
  const toSource = <A>(fa: StreamK<A>): Observable<A> => fa as unknown as Observable<A>

  const core = {
    URI,
    isEffect: (value: unknown): value is StreamK<unknown> => isObservable(value) && !('_URI' in value),
    // Not `of(a)`, which takes a value that has a `schedule` method for a scheduler.
    of: <A>(a: A): StreamK<A> => toKind(of(undefined).pipe(map(() => a))),
    map: <A, B>(fa: StreamK<A>, f: (a: A) => B): StreamK<B> =>
      bad('map', fa, f) ?? toKind(toSource(fa).pipe(map((a) => f(a)))),
  } as const
  const { badEffect, badFunction, returned } = guards<typeof URI>(core)
  const bad = (where: string, fa: unknown, f: unknown): StreamK<never> | undefined =>
    badEffect(where, fa) ?? badFunction(where, f)

  const F = makeMonadError<typeof URI>({
    ...core,
    throwError: (error) => toKind(throwError(() => error)),
    chain: (fa, f) =>
      bad('chain', fa, f) ?? toKind(concatMapInOrder(toSource(fa), (a) => toSource(returned('chain', f, f(a))))),
    tailRecM: (start, f) =>
      badFunction('tailRecM', f) ??
      toKind(streamLoop(start, (a) => toSource(returned('tailRecM', f, f(a))).pipe(map(loopStep)))),
    handleErrorWith: (fa, f) =>
      bad('handleErrorWith', fa, f) ??
      toKind(toSource(fa).pipe(catchError((error: unknown) => toSource(returned('handleErrorWith', f, f(error)))))),
  })
  return {
    ...F,
    lift: (source) => badEffect('lift', source) ?? toKind(source),
    fix: (fa) => toSource(badEffect('fix', fa) ?? fa),
  }
}

/** The instance that builds `StreamK` effects. */
export const StreamK: StreamKInstance = /* @__PURE__ */ makeStreamK()
