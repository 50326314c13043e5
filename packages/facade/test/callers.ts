/*
 * Each kind of caller, behind one interface. A driver calls a method as that caller would, and is itself an effect. So a
 * cancel of it is the caller's own kind of cancel, and virtual time and `verify` reach both sides.
 */
import * as Effect from 'effect/Effect'
import * as EffectStream from 'effect/Stream'
import * as E from 'fp-ts/Either'
import type { TaskEither } from 'fp-ts/TaskEither'
import { err, ok, ResultAsync } from 'neverthrow'
import type { ConcurrentEffect } from 'polyfx'
import { type EffectCaller, effectFacade, fromEffect, toEffect } from 'polyfx/effect-ts'
import type { Callback, Caller, Facade, Held, Many, One, Options } from 'polyfx/facade'
import { type PromiseCaller, promiseFacade } from 'polyfx/facade'
import { type TaskEitherCaller, taskEitherFacade } from 'polyfx/fp-ts'
import { fromObservable, type RxjsCaller, rxjsFacade, toObservable } from 'polyfx/rxjs'
import { cooperative } from 'polyfx/std'
import { concatMap, count, map, switchMap } from 'rxjs'
import type { AnyF, Make } from '../../../test/support/interpreters'
import type { Fx } from '../../../test/support/verified'
import { type ResultCaller, resultFacade } from './neverthrow-facade'

type F = ConcurrentEffect<AnyF>

/** A failure that a caller sees as a typed error, or that its callback gives as one. */
export class Typed {
  constructor(readonly error: unknown) {}
}

/** Calls the methods of one kind of caller. A typed error is a `Typed` failure, and any other is itself. */
export interface Driver<C extends Caller> {
  readonly facade: Facade<C, AnyF>
  one<A>(method: (...options: Options<C>) => One<C, A, unknown>): Fx<A>
  many<A>(method: (...options: Options<C>) => Many<C, A, unknown>, each: (item: A) => Fx): Fx
  held<A, B>(method: (...options: Options<C>) => Held<C, A, unknown>, use: (value: A) => Fx<B>): Fx<B>
  /** The caller's own kind of callback, which runs `f`. */
  callback<A>(f: (text: string) => Fx<A>): Callback<C, [string], A, unknown>
}

const promises = (F: F): Driver<PromiseCaller> => ({
  facade: promiseFacade(F),
  one: (method) => cooperative(F, ({ signal }) => method({ signal })),
  many: (method, each) =>
    cooperative(F, async ({ signal }) => {
      for await (const item of method({ signal })) await F.runPromise(each(item), { signal })
    }),
  held: (method, use) =>
    cooperative(F, async ({ signal }) => {
      await using opened = await method({ signal })
      return await F.runPromise(use(opened.value), { signal })
    }),
  callback:
    (f) =>
    (text, { signal }) =>
      F.runPromise(f(text), { signal }),
})

const observables = (F: F): Driver<RxjsCaller> => ({
  facade: rxjsFacade(F),
  one: (method) => fromObservable(F, method()),
  many: (method, each) =>
    fromObservable(
      F,
      method().pipe(
        concatMap((item) => toObservable(F, each(item))),
        count(),
        map(() => undefined),
      ),
    ),
  held: (method, use) => fromObservable(F, method().pipe(switchMap((value) => toObservable(F, use(value))))),
  callback: (f) => (text) => toObservable(F, f(text)),
})

function taskEithers(F: F): Driver<TaskEitherCaller> {
  const run = <A>(task: (signal: AbortSignal) => TaskEither<unknown, A>) =>
    cooperative(F, async ({ signal }) => {
      const result = await task(signal)().catch((error) => E.left(new Error('The Task rejected', { cause: error })))
      if (E.isRight(result)) return result.right
      const { _tag, cause } = Object(result.left)
      throw _tag === 'Unexpected' ? cause : new Typed(result.left)
    })
  const task =
    <A>(fa: Fx<A>): TaskEither<unknown, A> =>
    () =>
      F.runPromise(fa).then(
        (a) => E.right(a),
        (error) => (error instanceof Typed ? E.left(error.error) : Promise.reject(error)),
      )
  return {
    facade: taskEitherFacade(F),
    one: (method) => run((signal) => method({ signal })),
    many: (method, each) => run((signal) => method({ signal })((item) => task(each(item)))),
    held: (method, use) => run((signal) => method({ signal })((value) => task(use(value)))),
    callback: (f) => (text) => task(f(text)),
  }
}

function results(F: F): Driver<ResultCaller> {
  const tasks = taskEithers(F)
  const toTask =
    <A>(start: () => ResultAsync<A, unknown>): TaskEither<unknown, A> =>
    () =>
      start().match(E.right<unknown, A>, E.left<unknown, A>)
  const result = <A>(fa: Fx<A>) =>
    new ResultAsync<A, unknown>(
      tasks
        .callback(() => fa)('')()
        .then((either) => (E.isLeft(either) ? err(either.left) : ok(either.right))),
    )
  return {
    facade: resultFacade(F),
    one: (method) => tasks.one((options) => toTask(() => method(options as object))),
    many: (method, each) =>
      tasks.one((options) => toTask(() => method(options as object)((item) => result(each(item))))),
    held: (method, use) =>
      tasks.one((options) => toTask(() => method(options as object)((value) => result(use(value))))),
    callback: (f) => (text) => result(f(text)),
  }
}

function effects(F: F): Driver<EffectCaller> {
  const run = <A>(effect: () => Effect.Effect<A, unknown>) =>
    F.defer(() =>
      fromEffect(
        F,
        Effect.mapError(effect(), (error) => new Typed(error)),
      ),
    )
  const effect = <A>(fa: Fx<A>) =>
    Effect.catch(toEffect(F, fa), (error) => (error instanceof Typed ? Effect.fail(error.error) : Effect.die(error)))
  return {
    facade: effectFacade(F),
    one: (method) => run(() => method()),
    many: (method, each) => run(() => EffectStream.runForEach(method(), (item) => effect(each(item)))),
    held: (method, use) => run(() => Effect.scoped(Effect.flatMap(method(), (value) => effect(use(value))))),
    callback: (f) => (text) => effect(f(text)),
  }
}

/** What sets the kinds of caller apart. */
export interface Traits {
  /** Whether it tells a typed error from another failure. */
  readonly typed: boolean
  /** Whether its cancel waits for the clean-up, and its reader can hold a stream back. */
  readonly waits: boolean
  /** Whether a cancel reaches its callbacks. */
  readonly stopsCallbacks: boolean
  /** What a release of `held` is told after a use that succeeded, failed or was cancelled. */
  readonly told: readonly [string, string, string]
}

const exact = ['Completed', 'Failed', 'Cancelled'] as const
const always = (tag: string) => [tag, tag, tag] as const
const ofTasks = { typed: true, waits: true, stopsCallbacks: false, told: ['Completed', 'Failed', 'Completed'] } as const

/** Stands for any kind of caller, so that a test is written once. */
export interface AnyCaller extends Caller {
  readonly One: ['one', this['A']]
  readonly Many: ['many', this['A']]
  readonly Held: ['held', this['A']]
  readonly Options: [options?: unknown]
  readonly Callback: (...args: Extract<this['Args'], unknown[]>) => ['callback', this['A']]
}

export type MakeDriver = (F: ReturnType<Make>) => Driver<AnyCaller>

export const callers = [
  ['async/await', promises, { typed: false, waits: true, stopsCallbacks: true, told: always('Completed') }],
  ['RxJS', observables, { typed: false, waits: false, stopsCallbacks: true, told: always('Cancelled') }],
  ['fp-ts', taskEithers, ofTasks],
  ['Effect', effects, { typed: true, waits: true, stopsCallbacks: true, told: exact }],
  ['neverthrow', results, ofTasks],
] as unknown as Array<[name: string, driver: MakeDriver, traits: Traits]>
