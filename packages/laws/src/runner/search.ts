import { asyncProperty, check, tuple } from 'fast-check'
import type { Claim, Invariant } from '../equations/equation'
import type { Settings } from '../law'
import type { Form } from '../programs/form'
import { basicForms } from '../programs/forms'
import { LARGEST_NUMBER } from '../programs/program'
import { defaultErrors, type Input, programInput, variables } from '../programs/variables'
import { audit } from './audit'
import { compare } from './compare'
import type { Finding } from './observation'
import { type Inputs, namesUsedBy, scopes, type SuiteContext } from './scope'
import { watch } from './watchdog'

/** What came of trying a law: on how many sets of inputs, and the smallest that breaks it, as code. */
export interface Searched {
  readonly runs: number
  readonly broken?: (Finding & { readonly inputs: Record<string, string> }) | undefined
}

/** So that each law gets programs of its own from the one seed. */
export const mix = (seed: number, name: string): number =>
  Array.from(name).reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, seed | 0)

/** An invariant is tried on every sample, not only on those that chance picks. */
function listedInputs({ mode }: Invariant, name: string, forms: Form[], samples: Form[], e: unknown): Inputs[] {
  const numbers = mode === 'everywhere' ? [1, 2] : Array.from({ length: LARGEST_NUMBER + 1 }, (_, n) => n)
  const leaf = (form: Form, n: number): Inputs => ({ [name]: programInput({ form, n, e, children: [] }) })
  return [
    ...basicForms.filter((form) => forms.includes(form)).map((form) => leaf(form, 1)),
    ...samples
      .filter(({ traits }) => name === 'fa' || !traits.includes('many'))
      .flatMap((form) => numbers.map((n) => leaf(form, n))),
  ]
}

/** Looks for the smallest inputs that break a law. With `lenient`, only a break that bears on safety counts. */
export async function search(
  claim: Claim,
  suite: SuiteContext,
  settings: Settings,
  lenient: boolean,
): Promise<Searched> {
  const watcher = watch(claim.name, settings.hungAfter)
  try {
    return await searchWith(watcher.trying, claim, suite, settings, lenient)
  } finally {
    watcher.done()
  }
}

async function searchWith(
  trying: (inputs: string) => void,
  claim: Claim,
  suite: SuiteContext,
  settings: Settings,
  lenient: boolean,
): Promise<Searched> {
  const fits = ({ traits }: Form): boolean =>
    !(claim.ordinary && traits.includes('exits')) && !('program' in claim && traits.includes('endless'))
  const samples = (await suite.samples()).filter(fits)
  const forms = [...suite.forms.filter(fits), ...samples]
  const errors = suite.subject.errors ?? defaultErrors
  const used = namesUsedBy(claim)
  const wanted = Object.entries(variables(forms, errors, settings.size)).filter(([name]) => used.includes(name))

  let broken: Searched['broken']
  const passed = new Set<string>()
  const holds = async (inputs: Inputs): Promise<boolean> => {
    // Each try at shrinking a hang would take the whole of the timeout.
    if (broken?.hung) return true
    const codes = Object.entries(inputs).map(([name, input]) => [name, input.code()] as const)
    const code = codes.map((pair) => pair.join(' = ')).join(', ')
    if (passed.has(code)) return true
    trying(code)
    const scopeOf = scopes(suite, used, inputs)
    const finding = await ('sides' in claim ? compare(claim, suite, scopeOf, lenient) : audit(claim, suite, scopeOf))
    if (finding) broken = { ...finding, inputs: Object.fromEntries(codes) }
    else passed.add(code)
    return !finding
  }

  const [variable] = wanted
  const listed = 'program' in claim && variable ? listedInputs(claim, variable[0], forms, samples, errors[0]) : []
  for (const [index, inputs] of listed.entries()) if (!(await holds(inputs))) return { runs: index + 1, broken }
  if (claim.mode === 'everywhere' && variable) return { runs: listed.length }

  const property = asyncProperty(tuple(...wanted.map(([, generator]) => generator)), (values: Input[]) =>
    holds(Object.fromEntries(wanted.map(([name], index) => [name, values[index] as Input]))),
  )
  const details = await check(property, { seed: mix(settings.seed, claim.name), numRuns: variable ? settings.runs : 1 })
  if (details.failed && !broken) {
    throw new Error(`The law kit could not check ${claim.name}`, { cause: details.errorInstance })
  }
  return { runs: listed.length + details.numRuns, broken }
}
