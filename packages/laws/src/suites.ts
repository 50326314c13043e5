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
import { makeStdSuite, makeSuite } from './make-suite'
import type { Interpreted, Lowered, Observed } from './subject'

/**
 * The laws of `Functor`, for `checkLaws` or `testLaws`.
 *
 * A `Functor` cannot make an effect, so give some in `effects`. It throws at once on a bad subject.
 */
export function functorLaws<F, G>(
  subject: Interpreted<G, Functor<G>> | Lowered<F, Functor<F>, G> | Observed<F, Functor<F>>,
): Law[] {
  return makeSuite('functorLaws', classes.functor, 'any', subject)
}

/**
 * The laws of `Applicative` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function applicativeLaws<F, G>(
  subject: Interpreted<G, Applicative<G>> | Lowered<F, Applicative<F>, G> | Observed<F, Applicative<F>>,
): Law[] {
  return makeSuite('applicativeLaws', classes.applicative, 'any', subject)
}

/**
 * The laws of `Monad` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function monadLaws<F, G>(
  subject: Interpreted<G, Monad<G>> | Lowered<F, Monad<F>, G> | Observed<F, Monad<F>>,
): Law[] {
  return makeSuite('monadLaws', classes.monad, 'any', subject)
}

/**
 * The laws of `MonadError` and its parents, for `checkLaws` or `testLaws`.
 *
 * If `E` is not `unknown`, give `errors`. It throws at once on a bad subject.
 */
export function monadErrorLaws<F, E, G>(
  subject: Interpreted<G, MonadError<G>> | Lowered<F, MonadError<F, E>, G> | Observed<F, MonadError<F, E>>,
): Law[] {
  return makeSuite('monadErrorLaws', classes.monadError, 'any', subject)
}

/**
 * The laws of `Bracket` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function bracketLaws<F, G>(
  subject: Interpreted<G, Bracket<G>> | Lowered<F, Bracket<F>, G> | Observed<F, Bracket<F>>,
): Law[] {
  return makeSuite('bracketLaws', classes.bracket, 'any', subject)
}

/**
 * The laws of `MonadDefer` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function monadDeferLaws<F, G>(
  subject: Interpreted<G, MonadDefer<G>> | Lowered<F, MonadDefer<F>, G> | Observed<F, MonadDefer<F>>,
): Law[] {
  return makeSuite('monadDeferLaws', classes.monadDefer, 'any', subject)
}

/**
 * The laws of `Async` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function asyncLaws<F, G>(subject: Interpreted<G, Async<G>> | Lowered<F, Async<F>, G>): Law[] {
  return makeSuite('asyncLaws', classes.async, 'timed', subject)
}

/**
 * The laws of `Concurrent` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function concurrentLaws<F, G>(subject: Interpreted<G, Concurrent<G>> | Lowered<F, Concurrent<F>, G>): Law[] {
  return makeSuite('concurrentLaws', classes.concurrent, 'timed', subject)
}

/**
 * The laws of `Effect` and its parents, for `checkLaws` or `testLaws`.
 *
 * It throws at once on a bad subject.
 */
export function effectLaws<F>(subject: Interpreted<F, Effect<F>>): Law[] {
  return makeSuite('effectLaws', classes.effect, 'interpreted', subject)
}

/**
 * The laws of every typeclass, for a whole interpreter: `concurrentEffectLaws({ make: makeIO })`.
 *
 * Pass them to `checkLaws` or `testLaws`. It throws at once on a bad subject.
 */
export function concurrentEffectLaws<F>(subject: Interpreted<F, ConcurrentEffect<F>>): Law[] {
  return makeSuite('concurrentEffectLaws', classes.concurrentEffect, 'interpreted', subject)
}

/**
 * Laws that check that `Resource`, `Semaphore` and `Queue` leak nothing on your instance, wherever they are cancelled.
 *
 * It takes any instance from `Bracket` up, if an interpreter with `runOutcome` runs it. `Semaphore` and `Queue` are
 * checked only on a `Concurrent`. It has no law of any typeclass, so add it to a suite:
 * `[...bracketLaws(subject), ...stdLaws(subject)]`. It throws at once on a bad subject.
 */
export function stdLaws<F, G>(subject: Interpreted<G, Bracket<G>> | Lowered<F, Bracket<F>, G>): Law[] {
  return makeStdSuite('stdLaws', subject)
}
