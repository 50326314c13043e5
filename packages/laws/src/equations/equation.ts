import type { Eff, Instance } from '../erased'
import type { World } from '../programs/form'
import type { Variables } from '../programs/variables'
import type { Tools } from './tools'

/** What an equation may name. It must take them all by destructuring its parameter. */
export interface Scope<Class = Instance> extends Variables, Tools, Omit<World, 'F'> {
  readonly F: Class
  /** `F`, built again from its primitives alone. */
  readonly derived: Class
}

/**
 * How the two sides are compared.
 *
 * - `usual`: they do the same, also when cancelled, except that a side with no step left may then finish.
 * - `exact`: they do the same, with no such exception.
 * - `uncancelled`: they do the same when left to run.
 * - `deep`: like `uncancelled`, with room for millions of steps.
 * - `apart`: they do not do the same.
 */
export type Mode = 'usual' | 'exact' | 'uncancelled' | 'deep' | 'apart'

/** A law, for any instance. */
export interface Equation {
  readonly name: string
  readonly mode: Mode
  readonly sides: (scope: Scope) => readonly [Eff, Eff]
}

type State<Class> = (claim: string, sides: (scope: Scope<Class>) => readonly [Eff, Eff]) => Equation

/** The ways to state a law of one class. `law` is the usual mode. */
export type Stating<Class> = Record<Exclude<Mode, 'usual'> | 'law', State<Class>> & {
  /** States that a member does exactly what its derivation from the primitives does. */
  readonly derivation: (member: keyof Class & string, use: Use<Class>) => Equation
}

type Use<Class> = Parameters<State<Class>>[1]

/** The ways to state the laws of `className`, which may use only the members of `Class`. */
export function stating<Class>(className: string): Stating<Class> {
  const state =
    (mode: Mode): State<Class> =>
    (claim, sides) => ({ name: `${className}: ${claim}`, mode, sides: sides as unknown as Equation['sides'] })
  return {
    law: state('usual'),
    exact: state('exact'),
    uncancelled: state('uncancelled'),
    deep: state('deep'),
    apart: state('apart'),
    derivation: (member, sides) => state('exact')(`${member} matches its derivation`, sides),
  }
}
