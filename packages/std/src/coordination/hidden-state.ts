/*
 * Functions such as `peek` need the state behind a handle, which is no part of the handle's interface, since users
 * implement that too. A spread does not copy it: a copy with a changed member is no longer what the state says.
 */
const STATE = /* @__PURE__ */ Symbol('state')

/** `handle`, from which `stateOf` can now get `state`. */
export const withState = <H extends object>(handle: H, state: object): H =>
  Object.defineProperty(handle, STATE, { value: state })

/** The state behind `handle`, if polyfx made it and it is a `Class`. */
export function stateOf<S>(handle: unknown, Class: abstract new (...args: never[]) => S): S | undefined {
  const state = (handle as { [STATE]?: unknown } | null | undefined)?.[STATE]
  return state instanceof Class ? state : undefined
}
