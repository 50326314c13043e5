import { asyncProperty, check, tuple } from 'fast-check'
import type { Equation, Scope } from '../equations/equation'
import { tools } from '../equations/tools'
import type { Instance } from '../erased'
import { type Counterexample, type Law, type Settings, settingsOf } from '../law'
import type { Form, World } from '../programs/form'
import { defaultErrors, type Input, variables } from '../programs/variables'
import { lawResult } from '../report'
import { compare, type Mismatch, type Target } from './compare'
import { summary } from './observation'
import { equationSource } from './source'

/** The instance under test, with what its suite knows of it. */
export interface Bench extends Target {
  readonly forms: ReadonlyArray<Form>
  /** The instance, built again from its primitives alone. */
  readonly rebuild: (world: World) => Instance
}

/** The names that an equation takes from its scope. They are all read before its body, which has nothing to work on. */
function namesUsedBy({ sides }: Equation): string[] {
  const names: string[] = []
  try {
    sides(new Proxy({} as Scope, { get: (_, name) => void names.push(String(name)) }))
  } catch {
    // The body has failed, as it must.
  }
  return names
}

/** So that each law gets programs of its own from the one seed. */
const mix = (seed: number, name: string): number =>
  Array.from(name).reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, seed | 0)

async function search(equation: Equation, bench: Bench, settings: Settings): Promise<[number, Counterexample?]> {
  const used = namesUsedBy(equation)
  const generators = variables(bench.forms, bench.subject.errors ?? defaultErrors, settings.size)
  const wanted = Object.entries(generators).filter(([name]) => used.includes(name))
  const bind = <A>(inputs: Input[], f: (input: Input) => A): Record<string, A> =>
    Object.fromEntries(wanted.map(([name], index) => [name, f(inputs[index] as Input)]))

  let smallest: (Mismatch & { inputs: Input[] }) | undefined
  const passed = new Set<string>()
  const holds = async (inputs: Input[]): Promise<boolean> => {
    // Each try at shrinking a hang would take the whole of the timeout.
    if (smallest?.left.ending === 'hung' || smallest?.right.ending === 'hung') return true
    const code = inputs.map((input) => input.code()).join('\n')
    if (passed.has(code)) return true
    const mismatch = await compare(equation, bench, (world) => {
      const derived = used.includes('derived') ? bench.rebuild(world) : undefined
      const values = bind(inputs, (input) => input.build(world))
      return Object.assign(tools(world), world, values, { derived }) as unknown as Scope
    })
    if (mismatch) smallest = { ...mismatch, inputs }
    else passed.add(code)
    return !mismatch
  }

  const property = asyncProperty(tuple(...wanted.map(([, generator]) => generator)), holds)
  const numRuns = wanted.length > 0 ? settings.runs : 1
  const details = await check(property, { seed: mix(settings.seed, equation.name), numRuns })
  if (!details.failed) return [details.numRuns]
  if (!smallest) throw new Error(`The law kit could not check ${equation.name}`, { cause: details.errorInstance })
  return [
    details.numRuns,
    {
      equation: equationSource(equation.sides, equation.mode === 'apart' ? '≢' : '≡'),
      inputs: bind(smallest.inputs, (input) => input.code()),
      cancelledAt: smallest.cancelledAt,
      left: summary(smallest.left),
      right: summary(smallest.right),
    },
  ]
}

/** Ties an equation to an instance. */
export function makeLaw(equation: Equation, bench: Bench): Law {
  return {
    name: equation.name,
    check: async (options) => {
      const settings = settingsOf('check', options)
      const [runs, counterexample] = await search(equation, bench, settings)
      return lawResult(equation.name, settings, runs, counterexample)
    },
  }
}
