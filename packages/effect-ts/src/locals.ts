import { runningStrand, type Strand } from '@polyfx/runtime'
import * as Context from 'effect/Context'

/** The locals of the fiber that ran `fromEffect`, which a `toEffect` further in starts with. */
export const Locals: Context.Reference<Strand<unknown>['locals']> = /* @__PURE__ */ Context.Reference('polyfx/Locals', {
  defaultValue: (): Strand<unknown>['locals'] => undefined,
})

/** `services`, with the locals of the fiber that is running. */
export function withLocals(services: Context.Context<never>): Context.Context<never> {
  const locals = runningStrand()?.locals
  return locals === Context.get(services, Locals) ? services : Context.add(services, Locals, locals)
}
