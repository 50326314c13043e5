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

/** A caller who uses Effect. */
export interface EffectCaller extends Caller {
  readonly One: Effect.Effect<this['A'], this['E'], this['R']>
  readonly Many: Stream<this['A'], this['E'], this['R']>
  readonly Held: Effect.Effect<this['A'], this['E'], this['R'] | Scope>
  readonly Options: []
  readonly Callback: (...args: Extract<this['Args'], unknown[]>) => Effect.Effect<this['A'], this['E'], this['R']>
}

const where = 'effectFacade'

const wanted: Wanted = { where, name: 'an Effect', advice: 'Make one with Effect.succeed or Effect.tryPromise.' }

/**
 * The facade for Effect. A raise is the typed error, and any other failure a defect. The work runs as in `toEffect`,
 * `streamToEffect` and `resourceToEffect`, so an interrupt waits for the clean-up. A callback has the caller's services,
 * clock and span, and its typed error is raised. What is raised as a Scope closes, or in a linked fiber of `held`, is a
 * defect, as a finalizer can have no typed error. Throws a `TypeError` on a bad `F`.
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
