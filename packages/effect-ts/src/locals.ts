import { type Locals as FiberLocals, currentFiber } from '@polyfx/runtime'
import * as Context from 'effect/Context'

/** The locals of the fiber that ran `fromEffect`, which a `toEffect` further in starts with. */
export const Locals: Context.Reference<FiberLocals> = /* @__PURE__ */ Context.Reference('polyfx/Locals', {
  defaultValue: (): FiberLocals => undefined,
})

/** `services`, with the locals of the fiber that is running. */
export function withLocals(services: Context.Context<never>): Context.Context<never> {
  const locals = currentFiber()?.locals
  return locals === Context.get(services, Locals) ? services : Context.add(services, Locals, locals)
}
