/*
 * One suite for each typeclass. Each holds the laws of its class and of all its parents, and runs none of them:
 * hand it to `checkLaws` or `testLaws`.
 */
import type { Async, MonadDefer } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect, Effect } from '@polyfx/effect'
import type { Applicative, Functor } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Bracket, MonadError } from '@polyfx/monad-error'
import * as classes from './classes'
import type { Law } from './law'
import { makeSuite } from './make-suite'
import type { Interpreted, Subject, TimedSubject } from './subject'

/** The laws of `Functor`. It cannot make an effect, so give some in `effects`. Throws on a bad subject. */
export function functorLaws<F, G>(subject: Subject<F, Functor<F>, G>): Law[] {
  return makeSuite('functorLaws', classes.functor, 'any', subject)
}

/** The laws of `Applicative` and its parents. Throws on a bad subject. */
export function applicativeLaws<F, G>(subject: Subject<F, Applicative<F>, G>): Law[] {
  return makeSuite('applicativeLaws', classes.applicative, 'any', subject)
}

/** The laws of `Monad` and its parents. Throws on a bad subject. */
export function monadLaws<F, G>(subject: Subject<F, Monad<F>, G>): Law[] {
  return makeSuite('monadLaws', classes.monad, 'any', subject)
}

/** The laws of `MonadError` and its parents. If `E` is not `unknown`, give `errors`. Throws on a bad subject. */
export function monadErrorLaws<F, E, G>(subject: Subject<F, MonadError<F, E>, G>): Law[] {
  return makeSuite('monadErrorLaws', classes.monadError, 'any', subject)
}

/** The laws of `Bracket` and its parents. Throws on a bad subject. */
export function bracketLaws<F, G>(subject: Subject<F, Bracket<F>, G>): Law[] {
  return makeSuite('bracketLaws', classes.bracket, 'any', subject)
}

/** The laws of `MonadDefer` and its parents. Throws on a bad subject. */
export function monadDeferLaws<F, G>(subject: Subject<F, MonadDefer<F>, G>): Law[] {
  return makeSuite('monadDeferLaws', classes.monadDefer, 'any', subject)
}

/** The laws of `Async` and its parents. Throws on a bad subject. */
export function asyncLaws<F, G>(subject: TimedSubject<F, Async<F>, G>): Law[] {
  return makeSuite('asyncLaws', classes.async, 'timed', subject)
}

/** The laws of `Concurrent` and its parents. Throws on a bad subject. */
export function concurrentLaws<F, G>(subject: TimedSubject<F, Concurrent<F>, G>): Law[] {
  return makeSuite('concurrentLaws', classes.concurrent, 'timed', subject)
}

/** The laws of `Effect` and its parents. Throws on a bad subject. */
export function effectLaws<F>(subject: Interpreted<F, Effect<F>>): Law[] {
  return makeSuite('effectLaws', classes.effect, 'interpreted', subject)
}

/** Every law, for a whole interpreter: `concurrentEffectLaws({ make: makeIO })`. Throws on a bad subject. */
export function concurrentEffectLaws<F>(subject: Interpreted<F, ConcurrentEffect<F>>): Law[] {
  return makeSuite('concurrentEffectLaws', classes.concurrentEffect, 'interpreted', subject)
}
