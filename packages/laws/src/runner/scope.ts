import { contextTools } from '../equations/context-tools'
import type { Claim, Scope } from '../equations/equation'
import { type Ledger, ledgerTools } from '../equations/ledger'
import { tools } from '../equations/tools'
import type { Instance } from '../erased'
import type { Form, World } from '../programs/form'
import type { Input } from '../programs/variables'
import type { Target } from './run'

/** The instance under test, with what its suite knows of it. */
export interface SuiteContext extends Target {
  /** What programs are made of, apart from the samples. */
  readonly forms: ReadonlyArray<Form>
  /** Whether it can sleep on the kit's clock. */
  readonly sleeps: boolean
  /** The subject's own effects. It runs them, the first time, to find out how they end. */
  readonly samples: () => Promise<ReadonlyArray<Form>>
  /** The instance, built again from its primitives alone. */
  readonly rebuild: (world: World) => Instance
}

/** The values of a law's variables, by name. */
export type Inputs = Readonly<Record<string, Input>>

/** The function that states a law. */
const bodyOf = (claim: Claim): ((scope: Scope) => unknown) => ('sides' in claim ? claim.sides : claim.program)

/** The names that a law takes from its scope. They are all read before its body, which has nothing to work on. */
export function namesUsedBy(claim: Claim): string[] {
  const names: string[] = []
  try {
    bodyOf(claim)(new Proxy({} as Scope, { get: (_, name) => void names.push(String(name)) }))
  } catch {
    // The body has failed, as it must.
  }
  return names
}

/** Makes the scope of one run. */
export type ScopeOf = (world: World, ledger: Ledger) => Scope

/** The scopes for one set of inputs. Only what the law names is built, as the instance may lack the rest. */
export const scopes =
  (suite: SuiteContext, used: ReadonlyArray<string>, inputs: Inputs): ScopeOf =>
  (world, ledger) => {
    const sources = [world, tools(world), ledgerTools(world, ledger, suite.sleeps), contextTools()]
    const valueOf = (name: string): unknown => {
      if (name === 'derived') return suite.rebuild(world)
      const source = sources.find((words) => name in words)
      return source ? Reflect.get(source, name) : inputs[name]?.build(world)
    }
    return Object.fromEntries(used.map((name) => [name, valueOf(name)])) as unknown as Scope
  }
