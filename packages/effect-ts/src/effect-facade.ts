import type { ConcurrentEffect } from '@polyfx/effect'
import { type Caller, checkedBody, type Facade, lazyCall, takesNoSignal, type Wanted } from '@polyfx/facade'
import { requireInstance } from '@polyfx/functor'
import type { Raise } from '@polyfx/std'
import type { Context } from 'effect/Context'
import * as Effect from 'effect/Effect'
import type { Scope } from 'effect/Scope'
import type { Stream } from 'effect/Stream'
import { awaitEffect } from './start-effect'
import { toEffect } from './to-effect'
import { resourceToEffect, streamToEffect } from './work-to-effect'

/** The types that {@link effectFacade} gives to a caller who uses Effect. */
export interface EffectCaller extends Caller {
  /** An Effect of the result. */
  readonly One: Effect.Effect<this['A'], this['E'], this['R']>
  /** An Effect Stream of the items. */
  readonly Many: Stream<this['A'], this['E'], this['R']>
  /** An Effect of the value, which is released when its Scope closes. */
  readonly Held: Effect.Effect<this['A'], this['E'], this['R'] | Scope>
  /** There are none: the caller cancels by interrupting. */
  readonly Options: []
  /** Returns an Effect. */
  readonly Callback: (...args: Extract<this['Args'], unknown[]>) => Effect.Effect<this['A'], this['E'], this['R']>
}

const where = 'effectFacade'

const wanted: Wanted = { where, name: 'an Effect', advice: 'Make one with Effect.succeed or Effect.tryPromise.' }

/**
 * The {@link Facade} for callers who use Effect, whose methods return Effects and Effect Streams.
 *
 * A raise is the typed error, and any other failure a defect. The work runs as in {@link toEffect},
 * {@link streamToEffect} and {@link resourceToEffect}. So an interrupt waits for the clean-up, a `TestClock` drives
 * your timeouts, and a release is told how the caller's Scope ended.
 *
 * - A callback runs with the caller's services, clock and span, and its typed error is raised.
 * - If a linked fiber of `held` fails, the use goes on, and closing the Scope is a defect. So is a raise in a release,
 *   as a finalizer can have no typed error.
 * - A method that is given a signal dies with a `TypeError`.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { effectFacade } from 'polyfx/effect-ts'
 * import type { Caller, Facade, Options } from 'polyfx/facade'
 * import { IO } from 'polyfx/io'
 * import type { Raise } from 'polyfx/std'
 *
 * function boxOffice<C extends Caller, F>({ F, one }: Facade<C, F>) {
 *   return (seat: string, ...options: Options<C>) =>
 *     one(options, (raise: Raise<F, { _tag: 'Taken' }>) =>
 *       seat === 'A1' ? raise({ _tag: 'Taken' }) : F.of(seat),
 *     )
 * }
 *
 * const book = boxOffice(effectFacade(IO))
 *
 * console.log(await Effect.runPromise(Effect.catchTag(book('A1'), 'Taken', () => book('A2')))) // => A2
 * ```
 */
export function effectFacade<F>(F: ConcurrentEffect<F>): Facade<EffectCaller, F> {
  requireInstance(where, F, 'ConcurrentEffect')
  const badOptions = takesNoSignal(where, 'interrupt it')
  const program = <W>(sort: 'one' | 'many' | 'held', options: unknown, body: (raise: never, call: never) => W) => {
    const work = checkedBody(F, sort, options, badOptions, body)
    // A callback may be run by a fiber of another caller's run, such as a shared worker. It gets nothing of that run's.
    return (raise: Raise<F, never>, services: Context<never>): W => {
      const anyRaise = raise as Raise<F, unknown>
      const call = lazyCall(F, wanted, (result) =>
        Effect.isEffect(result)
          ? awaitEffect(F, result as Effect.Effect<unknown, unknown>, () => services, anyRaise)
          : undefined,
      )
      return work(anyRaise, call)
    }
  }

  return {
    F,
    one: (options, body) => toEffect(F, program('one', options, body)),
    many: (options, body) => streamToEffect(F, program('many', options, body)),
    held: (options, body) => resourceToEffect(F, program('held', options, body)),
  }
}
