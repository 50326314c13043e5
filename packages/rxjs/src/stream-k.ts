import { guards, type Kind } from '@polyfx/functor'
import { loopStep } from '@polyfx/monad'
import { makeMonadError, type MonadError } from '@polyfx/monad-error'
import { catchError, concatMap, EMPTY, isObservable, map, materialize, type Observable, of, throwError } from 'rxjs'
import { streamLoop } from './stream-loop'

const URI = 'polyfx/Stream'

/** An effect of `StreamK`: an Observable of any number of values. Nothing happens until it is subscribed to. */
export type StreamK<A> = Kind<'polyfx/Stream', A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Stream': StreamK<A>
  }
}

/** A `MonadError`, with the way in from Observables and the way back out. */
export interface StreamKInstance extends MonadError<'polyfx/Stream'> {
  /** Takes an Observable as an effect. Its error is a failure. */
  readonly lift: <A>(source: Observable<A>) => StreamK<A>
  /** Gives the Observable of an effect. A failure is its error, and unsubscribing stops it. */
  readonly fix: <A>(fa: StreamK<A>) => Observable<A>
}

/** `concatMap`, except that the source's error waits behind its values. If it overtook them, `chain` would not associate. */
function inTurn<A, B>(source: Observable<A>, f: (a: A) => Observable<B>): Observable<B> {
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
    chain: (fa, f) => bad('chain', fa, f) ?? toKind(inTurn(toSource(fa), (a) => toSource(returned('chain', f, f(a))))),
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

/**
 * Many-valued Observables as a `MonadError`, whose `chain` is `concatMap` with failures kept in order. It has no
 * finalizers: use RxJS's own. A generator resumes only once, so in `fx` a second value is a failure.
 */
export const StreamK: StreamKInstance = /* @__PURE__ */ makeStreamK()
