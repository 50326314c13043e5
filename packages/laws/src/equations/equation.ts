import type { Eff, Instance } from '../erased'
import type { LawSort } from '../law'
import type { World } from '../programs/form'
import type { Variables } from '../programs/variables'
import type { ContextTools } from './context-tools'
import type { LedgerTools } from './ledger'
import type { Tools } from './tools'

/** What a law may name. It must take them all by destructuring its parameter. */
export interface Scope<Class = Instance> extends Variables, Tools, LedgerTools, ContextTools, Omit<World, 'F'> {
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

interface Heading {
  readonly name: string
  readonly sort: LawSort
  /** Whether it speaks only of programs that succeed, fail or are cancelled, and so not of an early exit. */
  readonly ordinary: boolean
}

/** A law that two programs do the same. */
export interface Equation extends Heading {
  readonly mode: Mode
  readonly sides: (scope: Scope) => readonly [Eff, Eff]
}

/**
 * A law that a program ends, and runs `close(x)` exactly as often as `open(x)`. No second program could say that
 * of an effect which the kit can neither make nor catch, or of a cancel that may land anywhere. Its variable, `fa`
 * or `sa`, is each of the subject's samples in turn.
 *
 * - `balanced`: it is left to run, on generated programs too.
 * - `everywhere`: it is also cancelled before each of its steps.
 */
export interface Invariant extends Heading {
  readonly mode: 'balanced' | 'everywhere'
  readonly program: (scope: Scope) => Eff
}

/** A law, for any instance. */
export type Claim = Equation | Invariant

type Sides<Class> = (scope: Scope<Class>) => readonly [Eff, Eff]
type Equate<Class> = (claim: string, sides: Sides<Class>) => Claim
type Assert<Class> = (claim: string, program: (scope: Scope<Class>) => Eff) => Claim

/** The ways to state a law, one for each mode. `law` is the usual mode. */
type Modes<Class> = Record<Exclude<Mode, 'usual'> | 'law', Equate<Class>> &
  Record<Invariant['mode'], Assert<Class>> & {
    /** States that a member does exactly what its derivation from the primitives does. */
    readonly derivation: (member: keyof Class & string, sides: Sides<Class>) => Claim
  }

/** The ways to state the laws of one class. A law is of the sort `safety`, unless it is stated as another. */
export type Stating<Class> = Modes<Class> & Record<'cancelPoint' | 'convention' | 'ordinary', Modes<Class>>

/** The ways to state the laws of `className`, which may use only the members of `Class`. */
export function stating<Class>(className: string): Stating<Class> {
  const modes = (sort: LawSort, ordinary: boolean): Modes<Class> => {
    const heading = (claim: string): Heading => ({ name: `${className}: ${claim}`, sort, ordinary })
    const equate =
      (mode: Mode): Equate<Class> =>
      (claim, sides) => ({ ...heading(claim), mode, sides: sides as unknown as Equation['sides'] })
    const assert =
      (mode: Invariant['mode']): Assert<Class> =>
      (claim, program) => ({ ...heading(claim), mode, program: program as unknown as Invariant['program'] })
    return {
      law: equate('usual'),
      exact: equate('exact'),
      uncancelled: equate('uncancelled'),
      deep: equate('deep'),
      apart: equate('apart'),
      balanced: assert('balanced'),
      everywhere: assert('everywhere'),
      derivation: (member, sides) => equate('exact')(`${member} matches its derivation`, sides),
    }
  }
  return {
    ...modes('safety', false),
    ordinary: modes('safety', true),
    cancelPoint: modes('cancel-points', true),
    convention: modes('conventions', true),
  }
}
